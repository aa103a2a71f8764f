import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import './button.css';

interface ButtonProps extends ComponentProps<'button'> {
  kind?: 'plain' | 'primary' | 'danger' | 'quiet';
  icon?: LucideIcon;
  small?: boolean;
}

export function Button({ kind = 'plain', icon: Icon, small, children, ...rest }: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={`button ${kind}${small ? ' small' : ''}${children ? '' : ' square'}`}
      {...rest}
    >
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { label: string; icon: LucideIcon }): ReactNode {
  return <Button kind="quiet" aria-label={label} title={label} {...rest} />;
}

interface SegmentedProps<T> {
  label: string;
  value: T;
  options: Record<T & string, string>;
  onChange(value: T): void;
}

/** A few exclusive choices side by side: filters and tabs. */
export function Segmented<T extends string>({
  label,
  value,
  options,
  onChange,
}: SegmentedProps<T>): ReactNode {
  return (
    <fieldset className="segmented" aria-label={label}>
      {(Object.keys(options) as T[]).map((option) => (
        <button type="button" key={option} aria-pressed={option === value} onClick={() => onChange(option)}>
          {options[option]}
        </button>
      ))}
    </fieldset>
  );
}
