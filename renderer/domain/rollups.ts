import type { Rollup } from '@shared/contract/tree';
import { create } from 'zustand';

export const useRollups = create<ReadonlyMap<string, Rollup>>(() => new Map());
