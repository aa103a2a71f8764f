export const siblingsMethods = {};
