import {byId, element, setText} from './dom.js';

const HEIGHT = 100;
const FONT = '11px system-ui, sans-serif';

const colour = name => () => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
const short = value => value.toLocaleString('en', {notation: 'compact', maximumSignificantDigits: 4});

/** One line under a caption. The caption shows the latest value, or the one under the pointer. */
export class Plot {
  /** `x` and `y` hold uPlot's `range`, and `x` also the axis' `label` of a value and its `steps`. */
  constructor(id, {x, y, describe}) {
    this.figure = byId(id);
    this.describe = describe;
    this.latest = null;
    const box = element('div', {className: 'plot', ariaHidden: 'true'});
    this.figure.append(box);
    const axis = {stroke: colour('--quiet'), font: FONT, ticks: {show: false}, gap: 4};
    const line = {stroke: colour('--accent'), fill: colour('--tint'), width: 2};
    this.chart = new uPlot({
      width: box.clientWidth || HEIGHT,
      height: HEIGHT,
      padding: [10, 14, 0, 0],
      legend: {show: false},
      cursor: {y: false, drag: {x: false}},
      scales: {x: {time: false, range: x.range}, y: {range: y.range}},
      axes: [
        {...axis, size: 22, space: 44, grid: {show: false}, incrs: x.steps, values: (_, at) => at.map(x.label)},
        {...axis, size: 38, space: 22, grid: {stroke: colour('--line'), width: 1}, values: (_, at) => at.map(short)},
      ],
      series: [{}, {...line, points: {show: chart => chart.data[0].length < 3, fill: colour('--accent')}}],
      hooks: {setCursor: [() => this.caption()]},
    }, [[], []], box);
    new ResizeObserver(() => box.clientWidth && this.chart.setSize({width: box.clientWidth, height: HEIGHT})).observe(box);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.chart.redraw());
  }

  /** `latest` is the caption's value and its unit. */
  draw(xs, ys, latest) {
    this.latest = latest;
    this.chart.setData([xs, ys]);
    this.caption();
  }

  caption() {
    if (!this.latest) return;
    const [xs, ys] = this.chart.data;
    const at = this.chart.cursor.idx;
    const [value, unit] = ys[at] == null ? this.latest : this.describe(xs[at], ys[at]);
    setText(this.figure.querySelector('strong'), value);
    setText(this.figure.querySelector('figcaption span'), unit);
  }
}
