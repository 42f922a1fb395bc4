// Makes a stream of a log that has had its verdict.
import { may, Refusal, send, upload } from "./api.js";
import { remember } from "./origin.js";
import { changed, forgetPage, set } from "./state.js";
import { card, controls, form, input, labelled, link, notice, progress, submitButton } from "./ui.js";

const NAME = /^[A-Za-z0-9][\w.-]{0,127}$/, NAME_RULE = "Use letters, digits, dots and hyphens, with no spaces, such as plant-1.";

/** @param {import("./try.js").Result} result @param {string} id @param {AbortSignal} signal */
async function makeStream({ settings, query, body, report, values, name, live }, id, signal) {
  const taken = new Error(`There is already a stream named '${id}'. Choose another name.`);
  /** @param {unknown} error */
  const worded = error => error instanceof Refusal && error.status === 409 ? taken : error;
  const reply = await send(`streams/${id}`, "PUT", settings).catch(error => { throw worded(error); }), isNew = reply.status === 201;
  try {
    await upload(`streams/${id}/history?${query}`, body, signal);
  } catch (error) {
    // Only an admin can take the empty stream away. For others, trying again fills it.
    if (isNew && may("admin")) await send(`streams/${id}`, "DELETE");
    throw isNew ? error : worded(error);
  }
  remember(await reply.json(), { file: name, verdict: report.verdict, values, query });
  forgetPage(`streams/${id}`);
  live.made = id;
  changed();
}

/** @param {import("./try.js").Result} result */
export function goLiveCard(result) {
  const { live } = result, id = live.name.trim(), isBad = id !== "" && !NAME.test(id);
  const make = () => !isBad && id && !live.task.running && live.task.run(`Teaching '${id}' your past forecasts`, signal => makeStream(result, id, signal));
  return card("Go live", "A stream learns from this file with these choices. You then give it each new cycle, and get that back corrected.",
    live.made ? notice("good", `'${live.made}' has learnt from ${result.name}.`, link(`streams/${live.made}`, "Open the stream"))
      : form(make, controls(
        labelled("Stream's name", input(live.name, name => set(live, { name }), { required: true, placeholder: "plant" }), isBad ? NAME_RULE : undefined),
        submitButton("Make it a stream"))),
    progress(live.task));
}
