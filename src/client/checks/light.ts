/**
 * What `#checks` means in a browser's production build. It leaves out `verify`, which has had its say
 * during development. Every value is still checked at each call.
 */
export function checkApi(): void {}
