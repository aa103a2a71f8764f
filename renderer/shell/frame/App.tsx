import { Unplug } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { useJobs } from '../../engine/jobs';
import { closeAutoOpenedActivity } from '../../ui/activity';
import { Boundary } from '../../ui/Boundary';
import { Button } from '../../ui/Button';
import { DialogHost } from '../../ui/dialogs';
import { BeforeTitle, ViewFrame } from '../../ui/layout';
import { Empty } from '../../ui/status';
import { useOpened } from '../session';
import { Activity } from './Activity';
import { Welcome } from './Welcome';
import './app.css';
import { type DatasetProps, ordered, partsOf } from '../feature';
import { closeDataset, useSession } from '../session';
import { BackAndForward } from './BackAndForward';
import { Banners } from './Banners';
import { PromptDialog } from './PromptDialog';
import { Rail } from './Rail';

function OpenDataset({ dataset }: DatasetProps): ReactNode {
  const id = useSession((session) => session.view);
  const lost = useOpened()?.lost;
  const view = ordered('views').find((candidate) => candidate.id === id);
  if (lost) {
    return (
      <ViewFrame title={dataset.name}>
        <Empty
          icon={Unplug}
          title="This dataset is out of reach"
          action={<Button onClick={closeDataset}>Close dataset</Button>}
        >
          {lost.message} It will show again as soon as it is back.
        </Empty>
      </ViewFrame>
    );
  }
  return (
    <>
      <Boundary key={id}>{view && <view.Component dataset={dataset} />}</Boundary>
      {partsOf('Background').map(([name, Background]) => (
        <Background key={name} dataset={dataset} />
      ))}
    </>
  );
}

export function App(): ReactNode {
  const dataset = useOpened()?.dataset;
  const prompt = useJobs((jobs) => jobs.prompts[0]);
  useEffect(
    () =>
      useSession.subscribe((now, before) => {
        if (now.view !== before.view || now.root !== before.root) closeAutoOpenedActivity();
      }),
    [],
  );
  useEffect(() => {
    document.title = dataset ? `${dataset.name} – Lading` : 'Lading';
  }, [dataset]);
  return (
    <div className="app">
      {dataset && <Rail key={dataset.root} dataset={dataset} />}
      <div className="app-column">
        <Banners />
        <main>
          <BeforeTitle value={<BackAndForward />}>
            {dataset ? <OpenDataset key={dataset.root} dataset={dataset} /> : <Welcome />}
          </BeforeTitle>
        </main>
        <Activity />
      </div>
      <DialogHost />
      {prompt && <PromptDialog key={prompt.id} prompt={prompt} />}
    </div>
  );
}
