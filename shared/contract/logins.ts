export const loginsMethods = {};
