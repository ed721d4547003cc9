// A stand-in for Prometheus, which asks far more often than one would.
const SCRAPE_EVERY_MS = 1000;

export class Scraper {
  answeredCount = 0;
  failedCount = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(url: string) {
    this.timer = setInterval(() => this.scrape(url), SCRAPE_EVERY_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async scrape(url: string): Promise<void> {
    const text = await fetch(url)
      .then((response) => response.text())
      .catch(() => "");
    if (text.includes("spc200_moves_total")) this.answeredCount++;
    else this.failedCount++;
  }
}
