import { call, may, send } from "./api.js";
import { changed, set, Task } from "./state.js";
import { button, card, controls, form, h, input, labelled, notice, progress, submitButton, table } from "./ui.js";
import { plain } from "./words.js";

/** @typedef {{ accepted: boolean, understood: string | null, reason: string }} Judged */

export const feedbackState = () => ({ text: "", judged: /** @type {Judged | null} */ (null), task: new Task() });

/** @param {Stream} stream @param {ReturnType<typeof feedbackState>} state */
export function feedbackCard({ id, feedback }, state) {
  const { text, judged, task } = state;
  /** @param {string} label @param {() => Promise<Judged | null>} work */
  const run = (label, work) => task.running || task.run(label, async () => {
    state.judged = null;
    state.judged = await work();
    changed();
  });
  return card("Feedback", "Say what looks wrong. It is tested on past forecasts, and served only if it helps.",
    may("forecast") && form(() => run("Testing it", () => call(`streams/${id}/feedback`, "POST", { text })), controls(
      labelled("Remark", input(text, next => set(state, { text: next }), { class: "wide", required: true, maxLength: 500, placeholder: "peaks are about 10% too low on weekends" })),
      submitButton("Test it"))),
    task.running ? h("p", { role: "status" }, `${task.label}…`) : progress(task),
    judged && notice(judged.accepted ? "good" : "bad", judged.understood && `Understood as ${judged.understood}.`, `${judged.accepted ? "Accepted" : "Rejected"}. ${plain(judged.reason)}`),
    feedback.length === 0 ? h("p", { class: "faint" }, "No remark is in force.") : table(["Remark in force", "Comes to", ""], feedback.map(remark => [
      remark.text, remark.adjustments.join("; "),
      may("forecast") && button("Withdraw", () => run("Withdrawing it", () => send(`streams/${id}/feedback/${remark.id}`, "DELETE").then(() => null))),
    ])));
}
