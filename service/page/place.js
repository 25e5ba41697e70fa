// What is on show is kept in the address, so that a link or the Back button brings it again.

export const here = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** `place` may have `job`, `compare` and `frequency_ghz`; or a `task`; or a `view`. */
export const linkTo = (place) => `#${new URLSearchParams(Object.entries(place).filter(([, value]) => value))}`;

export function go(place) {
  location.hash = linkTo(place);
}

export const pathOf = (id) => `/v1/jobs/${encodeURIComponent(id)}`;
export const titleOf = (job) => job.name || `${job.kind[0].toUpperCase()}${job.kind.slice(1)} job`;
export const timeOf = (text) => new Date(text).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
