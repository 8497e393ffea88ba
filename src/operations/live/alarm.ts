import { sleep } from '../settle';

/** A pause that an event can cut short. */
export class Alarm {
  private rung = false;
  private wake: (() => void) | undefined;

  readonly ring = (): void => {
    this.rung = true;
    this.wake?.();
  };

  async wait(shortest: number, longest: number): Promise<void> {
    await sleep(shortest);
    if (!this.rung) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, longest);
        this.wake = () => resolve(clearTimeout(timer));
      });
    }
    this.rung = false;
  }
}
