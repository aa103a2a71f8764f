import { ArrowLeft, ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../ui/Button';
import { BACK_KEYS, FORWARD_KEYS, shortcutLabel } from '../commands';
import { go, useTrail } from '../navigation';

export function BackAndForward(): ReactNode {
  const { index, last } = useTrail();
  return (
    <div className="back-and-forward">
      <IconButton
        icon={ArrowLeft}
        label="Go back"
        title={`Back (${shortcutLabel(BACK_KEYS)})`}
        disabled={index === 0}
        onClick={() => go(-1)}
      />
      <IconButton
        icon={ArrowRight}
        label="Go forward"
        title={`Forward (${shortcutLabel(FORWARD_KEYS)})`}
        disabled={index >= last}
        onClick={() => go(1)}
      />
    </div>
  );
}
