// Requests to the server. Their paths are relative, so that the page also works under a proxy's prefix.

/** Return the JSON that the server answers with, or throw an error whose message is for the user. */
async function ask(path, options = {}, signal = null) {
  const query = String(new URLSearchParams(Object.entries(options).filter(([, value]) => value !== "")));
  let response, body;
  try {
    response = await fetch(`page/${path}${query && "?"}${query}`, { signal });
    body = await response.json();
  } catch {
    throw new Error("The server does not answer. Check that it is still running, and try again.");
  }
  if (!response.ok) throw new Error(body.message);
  return body;
}

/** Requests of which only the latest counts. One that is cancelled or overtaken gives null, whatever became of it. */
class LatestRequest {
  cancel() {
    this.controller?.abort();
  }

  async ask(path, options) {
    this.cancel();
    const { signal } = (this.controller = new AbortController());
    try {
      const body = await ask(path, options, signal);
      return signal.aborted ? null : body;
    } catch (error) {
      if (signal.aborted) return null;
      throw error;
    }
  }
}
