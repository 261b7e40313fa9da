// A place for one Vega-Lite chart. Each layout is compiled once; a new game only brings new rows.

const ERRORS_ONLY = 1; // Vega would warn that a chart has no rows yet.

function theme() {
  const ink = getComputedStyle(document.body).color;
  const text = { labelColor: ink, titleColor: ink, labelFontSize: 12, titleFontSize: 13, titleFontWeight: 400 };
  const axis = { ...text, gridColor: "#80808030", domainColor: "#80808080", tickColor: "#80808080" };
  return { font: "system-ui, sans-serif", background: getComputedStyle(document.body).backgroundColor, view: { stroke: null }, axis, legend: text };
}

class Chart {
  constructor(parent, onClick = () => {}) {
    Object.assign(this, { parent, onClick, views: new Map() });
  }

  // Returns a layout's element, and a promise of its view.
  prepare(layout) {
    if (!this.views.has(layout)) {
      const element = add(this.parent, "div", { hidden: true });
      const spec = { ...layout, width: 300, height: 200, autosize: { type: "fit", contains: "padding" }, data: { name: "rows" } };
      const embedded = vegaEmbed(element, spec, { actions: false, renderer: "canvas", config: theme(), logLevel: ERRORS_ONLY });
      const ready = embedded.then(({ view }) => view.addEventListener("click", (_, item) => item?.datum && this.onClick(item.datum)));
      this.views.set(layout, { element, ready });
    }
    return this.views.get(layout);
  }

  async draw(layout, rows, height) {
    const prepared = this.prepare(layout);
    const view = await prepared.ready;
    await view.width(this.parent.clientWidth).height(height).data("rows", rows).resize().runAsync();
    for (const other of this.views.values()) other.element.hidden = other !== prepared;
  }

  // Forgets the compiled layouts, which hold the theme's colours.
  reset() {
    for (const { element, ready } of this.views.values()) {
      element.remove();
      ready.then((view) => view.finalize());
    }
    this.views.clear();
  }
}
