import { call, may, send } from "./api.js";
import { button, card, el, form, labelled, load, notice, table } from "./dom.js";

/** @param {string} id @param {Stream} stream */
export function feedbackCard(id, stream) {
  const input = el("input", { class: "wide", required: "", maxlength: "500", placeholder: "peaks are about 10% too low on weekends" });
  const verdict = el("div", {}), inForce = el("div", {});
  /** @param {Stream} current */
  const list = ({ feedback }) => inForce.replaceChildren(feedback.length === 0 ? el("p", { class: "faint" }, "No remark is in force.")
    : table(["Remark in force", "Comes to", ""], feedback.map(remark => [
      remark.text, remark.adjustments.join("; "),
      may("forecast") && button("Withdraw", async () => {
        await send(`streams/${id}/feedback/${remark.id}`, "DELETE");
        verdict.replaceChildren();
        list(await call(`streams/${id}`));
      }),
    ])));
  const give = () => load(verdict, async () => {
    /** @type {{ accepted: boolean, understood: string | null, reason: string }} */
    const { accepted, understood, reason } = await call(`streams/${id}/feedback`, "POST", { text: input.value });
    list(await call(`streams/${id}`));
    return [notice(accepted ? "good" : "bad", ...understood ? [`Understood as ${understood}.`] : [], `${accepted ? "Accepted" : "Rejected"}. ${reason}`)];
  });
  list(stream);
  return card("Feedback", "Say what looks wrong. It is tested on past forecasts, and served only if it helps.",
    may("forecast") && form(give, "Test it", labelled("Remark", input)), verdict, inForce);
}
