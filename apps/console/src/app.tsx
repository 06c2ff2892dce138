import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Route, Router, Switch } from 'wouter';
import { CONSOLE_PATH } from './api/address.ts';
import { sessionStore } from './api/session.ts';
import { AssemblyList } from './assemblies/assembly-list.tsx';
import { AssemblyPage } from './assemblies/assembly-page.tsx';
import { CredentialList } from './credentials/credential-list.tsx';
import { KeyList } from './keys/key-list.tsx';
import { Playground } from './playground/playground.tsx';
import { QueueList } from './queues/queue-list.tsx';
import { Login } from './shell/login.tsx';
import { Shell } from './shell/shell.tsx';
import { useStore } from './store.ts';
import { TemplateList } from './templates/template-list.tsx';
import { NewTemplatePage, TemplatePage } from './templates/template-page.tsx';
import { Page } from './ui/layout.tsx';
import { Empty } from './ui/states.tsx';

export function App(): ReactNode {
  const session = useStore(sessionStore);
  if (!session) return <Login />;
  return (
    <Router base={CONSOLE_PATH}>
      <Shell key={session.token} session={session}>
        <Switch>
          <Route path="/" component={Playground} />
          <Route path="/assemblies" component={AssemblyList} />
          <Route path="/assemblies/:id">{({ id }) => <AssemblyPage key={id} id={id} />}</Route>
          <Route path="/templates" component={TemplateList} />
          <Route path="/templates/new" component={NewTemplatePage} />
          <Route path="/templates/:id">{({ id }) => <TemplatePage key={id} id={id} />}</Route>
          <Route path="/credentials" component={CredentialList} />
          <Route path="/keys">{() => <KeyList session={session} />}</Route>
          <Route path="/queues" component={QueueList} />
          <Route component={NotFound} />
        </Switch>
      </Shell>
    </Router>
  );
}

function NotFound(): ReactNode {
  const home = (
    <Link href="/" className="button">
      Go to the playground
    </Link>
  );
  return (
    <Page title="Not found">
      <div className="card">
        <Empty icon={SearchX} title="There is no such page" action={home}>
          The address may be mistyped.
        </Empty>
      </div>
    </Page>
  );
}
