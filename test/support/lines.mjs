let ticks = 0;

/** A Logback line with a timestamp that no other line has. */
export function line(level, message, logger = 'com.shop.Service') {
  const time = new Date(Date.UTC(2026, 0, 5, 10) + ticks++).toISOString().replace('T', ' ').slice(0, -1);
  return `${time} ${level.padEnd(5)} [main] ${logger} - ${message}\n`;
}

export function noise(count) {
  return Array.from({ length: count }, (_, index) => line('INFO', `request ${index} served`)).join('');
}

export const TRACE = [
  'java.lang.IllegalStateException: no gateway\n',
  '\tat com.shop.Pay.charge(Pay.java:41)\n',
  '\tat com.shop.Main.main(Main.java:9)\n',
].join('');
