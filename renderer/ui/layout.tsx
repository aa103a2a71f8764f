import { createContext, type ReactNode, useContext } from 'react';
import './layout.css';

interface ViewFrameProps {
  title: string;
  /** Beside the title: filters, tabs. */
  tools?: ReactNode;
  /** At the right: buttons. */
  actions?: ReactNode;
  /** `page` scrolls, with margins. `fill` hands the whole area to a list, a split or a canvas. */
  layout?: 'page' | 'fill';
  children: ReactNode;
}

/** What stands before the title of a view, but not of one within it. */
export const BeforeTitle = createContext<ReactNode>(null);

/** The frame of every view in the rail. */
export function ViewFrame({ title, tools, actions, layout = 'page', children }: ViewFrameProps): ReactNode {
  return (
    <div className="view">
      <header className="view-header">
        {useContext(BeforeTitle)}
        <h1>{title}</h1>
        {tools}
        <div className="view-actions">{actions}</div>
      </header>
      <BeforeTitle value={null}>
        {layout === 'fill' ? (
          <div className="view-fill">{children}</div>
        ) : (
          <div className="view-scroll">
            <div className="view-page">{children}</div>
          </div>
        )}
      </BeforeTitle>
    </div>
  );
}

/** A titled group, on a page or in the inspector. */
export function Section({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="section">
      <div className="row">
        <h2 className="grow">{title}</h2>
        {action}
      </div>
      {children}
    </section>
  );
}

export function Card({ children }: { children: ReactNode }): ReactNode {
  return <div className="card stack">{children}</div>;
}

/** Names and values. A value that is `null`, `undefined` or `false` is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  const shown = Object.entries(facts).filter(
    ([, value]) => value !== null && value !== undefined && value !== false,
  );
  return (
    <dl className="facts">
      {shown.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A few large figures: a plan, or totals. */
export function Figures({ figures }: { figures: Record<string, string> }): ReactNode {
  return (
    <dl className="figures">
      {Object.entries(figures).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
