import type { Result } from '@shared/contract';
import type { LoginKind } from '@shared/contract/login';
import { Cloud, FileKey, Globe, KeyRound, type LucideIcon, ShieldCheck, Terminal } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { changeSetting } from '../../engine/query-cache';
import { useQuery } from '../../engine/use-query';
import { useOpened } from '../../shell/session';
import { Button } from '../../ui/Button';
import { Dialog, showProblem } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { Disclosure, TextField } from '../../ui/fields';
import { Section } from '../../ui/layout';
import { Badge, Empty, Loaded, Notice } from '../../ui/status';
import './logins.css';

const KINDS: Record<LoginKind, [label: string, icon: LucideIcon]> = {
  password: ['Password', Globe],
  token: ['Access token', KeyRound],
  s3: ['S3 keys', Cloud],
  'ssh-password': ['SSH password', Terminal],
  passphrase: ['SSH key passphrase', FileKey],
};

function act(change: Promise<unknown>): Promise<unknown> {
  return change.catch((error) => showProblem('This could not be changed', error));
}

interface RowProps {
  icon: LucideIcon;
  title: string;
  facts: (string | false | undefined)[];
  badge?: ReactNode;
  actions: Record<string, () => Promise<unknown>>;
}

function Row({ icon: Icon, title, facts, badge, actions }: RowProps): ReactNode {
  const about = facts.filter(Boolean).join(' · ');
  return (
    <li className="row">
      <Icon className="muted" aria-hidden />
      <div className="grow">
        <div className="clip logins-title" title={title}>
          {title}
        </div>
        <div className="clip muted small" title={about}>
          {about}
        </div>
      </div>
      {badge}
      {Object.entries(actions).map(([label, run]) => (
        <Button small key={label} aria-label={`${label} ${title}`} onClick={() => act(run())}>
          {label}
        </Button>
      ))}
    </li>
  );
}

function S3Endpoint({ saved }: { saved: string }): ReactNode {
  const [endpoint, setEndpoint] = useState(saved);
  const isChanged = endpoint.trim() !== saved && /^(https?:\/\/\S+)?$/.test(endpoint.trim());
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        act(changeSetting('login.setS3Endpoint', { endpoint: endpoint.trim() }));
      }}
    >
      <TextField
        label="S3 endpoint"
        mono
        placeholder="https://s3.amazonaws.com"
        hint="The server behind s3:// addresses in datasets. Leave it empty for Amazon."
        value={endpoint}
        onChange={setEndpoint}
        after={
          <Button type="submit" disabled={!isChanged}>
            Save
          </Button>
        }
      />
    </form>
  );
}

function Lists({ known, dataset }: { known: Result<'login.list'>; dataset: string }): ReactNode {
  const { logins, remotes, permissions, hasKeyring, s3Endpoint } = known;
  return (
    <>
      {logins.length + remotes.length + permissions.length === 0 && (
        <Empty icon={KeyRound} title="No logins yet">
          Lading asks when a server first needs one, and lists it here once the server has accepted it.
        </Empty>
      )}
      {logins.length > 0 && (
        <ul className="plain-list logins">
          {logins.map(({ id, kind, place, name, account, kept }) => (
            <Row
              key={id}
              icon={KINDS[kind][1]}
              title={name ?? place}
              facts={[KINDS[kind][0], account, name && place]}
              badge={
                kept === 'keyring' ? <Badge tone="good">In the keyring</Badge> : <Badge>Until you quit</Badge>
              }
              actions={{
                Change: () => changeSetting('login.change', { id }),
                Forget: () => changeSetting('login.forget', { id }),
              }}
            />
          ))}
        </ul>
      )}
      {remotes.length > 0 && (
        <Section title="Kept by git-annex in this clone">
          <ul className="plain-list logins">
            {remotes.map(({ name, kind, place }) => (
              <Row
                key={name}
                icon={KINDS[kind][1]}
                title={name}
                facts={[KINDS[kind][0], place]}
                actions={{
                  Change: () => call('remote.enable', { dataset, name, newLogin: true }),
                  Forget: () => call('remote.forgetLogin', { dataset, name }),
                }}
              />
            ))}
          </ul>
        </Section>
      )}
      {permissions.length > 0 && (
        <Section title="Logins of your environment that datasets may use">
          <ul className="plain-list logins">
            {permissions.map(({ name, place }) => (
              <Row
                key={name + place}
                icon={ShieldCheck}
                title={name}
                facts={[`May be sent to ${place}`]}
                actions={{ Withdraw: () => changeSetting('login.allow', { name, place, allowed: false }) }}
              />
            ))}
          </ul>
        </Section>
      )}
      {!hasKeyring && (
        <Notice>
          No system keyring is available, so Lading keeps logins in memory only, until it quits.
        </Notice>
      )}
      <Disclosure label={s3Endpoint ? `S3 server: ${s3Endpoint}` : 'Use another S3 server'}>
        <S3Endpoint saved={s3Endpoint} />
      </Disclosure>
    </>
  );
}

export function LoginsDialog(): ReactNode {
  const opened = useOpened();
  const dataset = opened?.lost ? undefined : opened?.dataset.root;
  const known = useQuery('login.list', { dataset });
  const close = useCloseDialog();
  return (
    <Dialog
      title="Logins"
      size="wide"
      footer={
        <Button kind="primary" onClick={close}>
          Done
        </Button>
      }
    >
      <Loaded query={known}>{(data) => <Lists known={data} dataset={dataset ?? ''} />}</Loaded>
    </Dialog>
  );
}
