// The page that --report writes. Its content is the JSON in the page itself.
import { aheadCards } from "./ahead.js";
import { card, el, present, table } from "./dom.js";
import { number, percent } from "./format.js";
import { scoredCards } from "./verdict.js";
import { adjustmentsCard, errorsCard, firewallCard, influenceCard, knownCard } from "./views.js";

/** @type {ReportContent} */
const reported = JSON.parse(document.getElementById("content")?.textContent ?? "");

/** @param {ReportContent} content */
const sections = ({ loss, targets, score, training, explanation, ahead, known }) => [
  ...ahead ? aheadCards(ahead, loss) : [],
  ...scoredCards(reported),
  training && firewallCard(targets, training),
  knownCard((explanation ?? training)?.known ?? known),
  influenceCard((explanation ?? training)?.influences ?? []),
  explanation && card("What each proposer added", null, table(["Proposer", "#Mean size, in deviations", "#Share of the correction"],
    explanation.proposers.map(part => [part.proposer, number(part.size, 3), percent(part.share)]))),
  training && adjustmentsCard(training),
  score && errorsCard(score),
  training && training.leaderboard.length > 1 && card("Baselines tried", "A network has to beat the others by a standard error.",
    table(["Baseline", "#Look-back", `#Validation ${loss.toUpperCase()}`], training.leaderboard.map(tried => [tried.baseline, `${tried.lookback}`, number(tried.loss)]))),
  el("p", { class: "faint" }, "Made by ForecastService."),
];

document.querySelector("main")?.append(...present(sections(reported)));
