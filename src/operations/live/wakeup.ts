import { sleep } from '../settle';

/** A pause that an event can cut short. */
export class Wakeup {
  private notified = false;
  private wake: (() => void) | undefined;

  readonly notify = (): void => {
    this.notified = true;
    this.wake?.();
  };

  async wait(shortest: number, longest: number): Promise<void> {
    await sleep(shortest);
    if (!this.notified) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, longest);
        this.wake = () => resolve(clearTimeout(timer));
      });
    }
    this.notified = false;
  }
}
