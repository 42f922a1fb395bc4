// Each page is drawn from one state. Whatever changes a state draws the page again.

export const app = {
  /** @type {{ roles: string[] } | null} Null until the key has been accepted. */
  caller: null,
  /** @type {string | null} While a key is needed, what was wrong with the last one. */
  signIn: null,
  /** @type {Question | null} */
  question: null,
  /** The size of the largest upload. */
  mostBytes: Infinity,
  /** Counts the changes made to the service, after each of which a page loads again. */
  changes: 0,
  draw() {},
};

/** @type {Map<string, object>} */
const pages = new Map();

/** A page's state, which outlives a visit to another page. @template {object} T @param {string} name @param {() => T} initial */
export function pageState(name, initial) {
  if (!pages.has(name)) pages.set(name, initial());
  return /** @type {T} */ (pages.get(name));
}

/** @param {string} name */
export const forgetPage = name => pages.delete(name);

/** @template {object} T @param {T} state @param {Partial<T>} change */
export function set(state, change) {
  Object.assign(state, change);
  app.draw();
}

export const changed = () => set(app, { changes: app.changes + 1 });

/**
 * What the service answers. The last answer stays while the next is on its way.
 * @template T @param {() => Promise<T>} load @param {unknown[]} inputs @returns {Loaded<T>}
 */
export function useLoaded(load, inputs) {
  const [loaded, setLoaded] = preactHooks.useState(/** @type {Loaded<T>} */ ({}));
  preactHooks.useLayoutEffect(() => {
    let isWanted = true;
    load().then(value => ({ value }), error => ({ error })).then(outcome => isWanted && setLoaded(outcome));
    return () => { isWanted = false; };
  }, [app.changes, ...inputs]);
  return loaded;
}

/** Work that a user starts, and may cancel. Starting it again cancels the run before. */
export class Task {
  label = "";
  started = 0;
  /** @type {unknown} */
  error = null;
  isCancelled = false;
  /** @type {AbortController | null} */
  running = null;

  /** @param {string} label @param {(signal: AbortSignal) => Promise<unknown>} work */
  async run(label, work) {
    this.reset();
    const own = this.running = new AbortController(), clock = setInterval(() => app.draw(), 1000);
    [this.label, this.started] = [label, Date.now()];
    await work(own.signal).catch(error => { if (!own.signal.aborted) this.error = error; });
    clearInterval(clock);
    if (this.running === own) this.running = null;
    app.draw();
  }

  reset(isCancelled = false) {
    this.running?.abort();
    [this.running, this.error, this.isCancelled] = [null, null, isCancelled];
    app.draw();
  }
}
