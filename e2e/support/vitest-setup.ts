import { afterAll } from 'vitest';
import { removeSandbox } from './sandbox';

afterAll(removeSandbox);
