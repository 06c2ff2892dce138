import { Unplug } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Button } from '../ui/button.tsx';
import { Page } from '../ui/layout.tsx';
import { Empty } from '../ui/states.tsx';

interface State {
  error: Error | null;
}

/** Keeps the navigation when a page throws, as it does if an upgrade has replaced its lazy parts. */
export class CrashGuard extends Component<{ children: ReactNode }, State> {
  override state: State = { error: null };

  static getDerivedStateFromError(error: Error): State {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    const reload = <Button onClick={() => location.reload()}>Reload</Button>;
    return (
      <Page title="Something went wrong">
        <div className="card" role="alert">
          <Empty icon={Unplug} title="This page could not be shown" action={reload}>
            {this.state.error.message}
          </Empty>
        </div>
      </Page>
    );
  }
}
