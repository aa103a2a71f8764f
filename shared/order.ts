/** Compares names as people do: sub-2 comes before sub-10. */
export const naturalOrder: (a: string, b: string) => number = new Intl.Collator('en', { numeric: true })
  .compare;
