export const riaMethods = {};
