// What `#misuse` means in a browser's production build. The checks have had their say during development,
// and a bundler drops each call of an empty function.

export function checkRoute(): void {}
export function checkInputs(): void {}
export function checkOutput(): void {}
export function checkLimits(): void {}
export function checkObjective(): void {}
