import { type QueryFilters, useIsFetching } from '@tanstack/react-query';
import { type KeyboardEvent, type RefObject, useEffect, useRef, useState } from 'react';
import { queryClient } from '../../engine/query-cache';

const ITEM = '[cmdk-item]:not([aria-disabled="true"])';
const SELECTED = '[aria-selected="true"]';
const SEARCHES: QueryFilters = { predicate: ({ queryKey }) => /^search\./.test(String(queryKey[0])) };

interface Selection {
  isSearching: boolean;
  /** For cmdk's root. */
  root: {
    ref: RefObject<HTMLDivElement | null>;
    value: string;
    onValueChange(value: string): void;
    onKeyDown(event: KeyboardEvent): void;
    onPointerMove(): void;
  };
  /** Call it when the text changes. */
  reset(): void;
}

/**
 * The first result is selected, however late it comes, until the user picks another; cmdk alone loses its selection
 * when results are replaced. Enter waits for a search that is under way, so it never takes a result of an earlier text.
 */
export function useSelection(): Selection {
  const ref = useRef<HTMLDivElement>(null);
  const [value, setValue] = useState('');
  const [isAwaited, setAwaited] = useState(false);
  const hasPicked = useRef(false);
  const isSearching = useIsFetching(SEARCHES, queryClient) > 0;

  useEffect(() => {
    const root = ref.current;
    if (!root) return;
    const keepSelected = (): void => {
      const item = (hasPicked.current && root.querySelector(ITEM + SELECTED)) || root.querySelector(ITEM);
      setValue(item?.getAttribute('data-value') ?? '');
      const input = root.querySelector('input');
      if (item) input?.setAttribute('aria-activedescendant', item.id);
      else input?.removeAttribute('aria-activedescendant');
    };
    const observer = new MutationObserver(keepSelected);
    observer.observe(root, {
      subtree: true,
      childList: true,
      attributeFilter: ['aria-selected', 'data-value'],
    });
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (!isAwaited || isSearching) return;
    setAwaited(false);
    ref.current?.querySelector<HTMLElement>(ITEM)?.click();
  }, [isAwaited, isSearching]);

  const pick = (): void => {
    hasPicked.current = true;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter') {
      if (event.ctrlKey || /^(ArrowUp|ArrowDown|Home|End)$/.test(event.key)) pick();
      return;
    }
    const isCommand = ref.current?.querySelector(`[data-command]${SELECTED}`);
    // A search that the last key began is known to `isSearching` only after a timer, which a busy page runs late.
    const isUnderWay = isSearching || queryClient.isFetching(SEARCHES) > 0;
    if (!isUnderWay || hasPicked.current || isCommand || event.nativeEvent.isComposing) return;
    event.preventDefault();
    setAwaited(true);
  };
  return {
    isSearching,
    root: { ref, value, onValueChange: setValue, onKeyDown, onPointerMove: pick },
    reset() {
      hasPicked.current = false;
      setAwaited(false);
    },
  };
}
