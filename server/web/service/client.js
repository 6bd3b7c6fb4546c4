// Calls to the daemon. Routes are relative to the page, so a proxy may serve it under any path.

const TOKEN_KEY = "rvgd-token";

/** @type {(wasRefused: boolean) => Promise<string | null>} */
let askForToken = async () => null;

/**
 * The question in progress, which every refused call shares.
 * @type {Promise<boolean> | null}
 */
let asking = null;

/** @param {typeof askForToken} ask gives null if the user declines */
export function onTokenNeeded(ask) {
  askForToken = ask;
}

const storedToken = () => sessionStorage.getItem(TOKEN_KEY);

/** @returns {Promise<boolean>} whether there is a new token to try */
function renewToken() {
  asking = asking || askForToken(storedToken() !== null).then((token) => {
    asking = null;
    if (token !== null) sessionStorage.setItem(TOKEN_KEY, token);
    return token !== null;
  });
  return asking;
}

/** @param {string} name */
export const environmentRoute = (name) => `environments/${encodeURIComponent(name)}`;

/**
 * @template T
 * @typedef {{value: T, problem: null} | {value: null, problem: Problem}} Outcome
 */

/** @param {string} code @param {string} detail */
const failure = (code, detail) => ({value: null, problem: {code, detail}});

/**
 * Never rejects: a call that was aborted or went unanswered has a problem like any other.
 * @param {string} route
 * @param {RequestInit} request
 * @returns {Promise<Outcome<any>>}
 */
export async function call(route, request = {}) {
  const token = storedToken();
  const headers = new Headers(request.headers);
  if (token !== null) headers.set("Authorization", `Bearer ${token}`);

  const response = await fetch(route, {...request, headers, cache: "no-store"}).catch(() => null);
  if (!response) return failure("unreachable", "The daemon does not answer. Is it running?");
  const body = await response.json().catch(() => null);
  if (response.status === 401 && (token !== storedToken() || await renewToken())) {
    return call(route, request);
  }
  if (response.status === 204) return {value: {}, problem: null};
  if (body && response.ok) return {value: body, problem: null};
  if (body && body.code) return {value: null, problem: body};
  return failure("unreachable", `The answer (HTTP ${response.status}) is not the daemon's.`);
}

/**
 * @param {string} route
 * @param {object} body
 * @param {AbortSignal} [signal]
 */
export const post = (route, body, signal) => call(route, {
  method: "POST",
  headers: {"Content-Type": "application/json"},
  body: JSON.stringify(body),
  signal,
});

/**
 * The same post for a POSIX shell. It names the token, so that it is safe to paste anywhere.
 * @param {string} route
 * @param {object} body
 */
export function curlCommand(route, body) {
  /** @param {string} text */
  const quote = (text) => `'${text.replace(/'/g, "'\\''")}'`;
  const url = new URL(route, location.href).href;
  const token = storedToken() === null ? "" : ' -H "Authorization: Bearer $TOKEN"';
  return `curl ${quote(url)}${token} -d ${quote(JSON.stringify(body))}`;
}
