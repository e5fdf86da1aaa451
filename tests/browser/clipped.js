// The faults in a player's text: whatever is cut off by its box or the window, or lies over other text.
(root) => {
  const SLACK = 2; // pixels
  const faults = [];
  const pieces = [];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const scrolls = document.documentElement.scrollHeight > innerHeight + 1;
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const owner = node.parentElement;
    if (!node.data.trim() || !owner.checkVisibility({ visibilityProperty: true })) continue;
    // A table scrolls by design, and the presenter's title is for screen readers.
    if (owner.closest("select, textarea, style, .scroller, .reasons, .presenting h1")) continue;
    const range = document.createRange();
    range.selectNode(node);
    const whole = owner.closest("math, sub") ?? node;
    for (const box of range.getClientRects()) {
      // A line's box is taller than its letters.
      const [top, bottom] = [box.top + 0.15 * box.height, box.bottom - 0.15 * box.height];
      const { left, right } = box;
      pieces.push({ text: node.data, whole, left, right, top, bottom, sticky: scrolls && owner.closest(".foot") });
      if (left < -SLACK || right > innerWidth + SLACK) faults.push(`off the screen: ${node.data}`);
      for (let outer = owner; outer !== root; outer = outer.parentElement) {
        const { overflow, contain } = getComputedStyle(outer);
        if (overflow === "visible" && contain !== "strict" && !outer.matches(".card")) continue;
        const edge = outer.getBoundingClientRect();
        if (Math.max(edge.left - left, right - edge.right, edge.top - top, bottom - edge.bottom) > SLACK)
          faults.push(`clipped by .${outer.className}: ${node.data}`);
      }
    }
  }
  for (const table of root.querySelectorAll(".records .scroller"))
    if (table.scrollWidth > table.clientWidth + SLACK) faults.push("the table is too wide");
  for (const [n, a] of pieces.entries()) {
    for (const b of pieces.slice(0, n)) {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
      if (a.whole !== b.whole && !a.sticky === !b.sticky && across > SLACK && down > SLACK)
        faults.push(`${a.text} lies over ${b.text}`);
    }
  }
  return [...new Set(faults)];
};
