export const trustMethods = {};
