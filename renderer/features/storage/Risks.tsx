import type { ReactNode } from 'react';
import { Button } from '../../ui/Button';
import { Disclosure } from '../../ui/fields';
import { LongList } from '../../ui/LongList';
import type { Risk } from './risks-in';

export function Risks({ risks }: { risks: Risk[] }): ReactNode {
  return (
    <ul className="risks plain-list" aria-label="At risk">
      {risks.map(({ icon: Icon, tone = 'warn', title, detail, paths, mend }) => (
        <li key={title} className="row">
          <Icon className={tone === 'plain' ? 'muted' : `tone-${tone}`} aria-hidden />
          <div className="grow">
            <strong>{title}</strong>
            <p className="muted small breaks">{detail}</p>
            {paths && (
              <Disclosure label="Show the files">
                <LongList label={title} items={paths} rows={8}>
                  {(path) => (
                    <span className="mono clip" title={path}>
                      {path}
                    </span>
                  )}
                </LongList>
              </Disclosure>
            )}
          </div>
          {mend && <Button onClick={mend[1]}>{mend[0]}</Button>}
        </li>
      ))}
    </ul>
  );
}
