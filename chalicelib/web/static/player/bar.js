export function startPlayerBar() {}
