"use strict";
// Everyone's lists, from the codes and sentence templates that _payload.py embeds. Only names are added here.

const lists = (() => {
  const data = JSON.parse(document.getElementById("lists").textContent);
  const { Reason, Status, sides } = data;
  const unpacked = [];

  // Each column of side s as a function from a position to a number, decoded on first use.
  function columns(s) {
    unpacked[s] ??= Object.fromEntries(
      Object.entries(sides[s].columns).map(([name, [width, text]]) => {
        const bytes = atob(text);
        const at = (i) => {
          let value = 0;
          for (let k = width - 1; k >= 0; k--) value = value * 256 + bytes.charCodeAt(i * width + k);
          return value;
        };
        return [name, at];
      }),
    );
    return unpacked[s];
  }

  // One pass, so that a name which looks like a placeholder is left alone.
  const fill = (template, word) => template.replace(/\{(\w+)\}/g, (_, key) => word(key));

  // The list of participant v on side s, best first.
  function options(s, v) {
    const own = columns(s);
    const first = own.start(v);
    return Array.from({ length: own.start(v + 1) - first }, (_, i) => {
      const code = own.code(first + i);
      const reason = Math.floor(code / data.statuses.length);
      const status = code % data.statuses.length;
      return {
        partner: own.partner(first + i),
        rank: own.rank ? own.rank(first + i) : i + 1,
        reason,
        status,
        assigned: reason === Reason.ASSIGNED,
        mark: { [Status.CERTAIN]: "certain", [Status.POSSIBLE]: "possible" }[status] ?? "never",
      };
    });
  }

  function sentence(s, v, { partner, reason, status }) {
    const rival = columns(1 - s).last(partner) - 1;
    const current = columns(s).last(v) - 1;
    const words = {
      who: sides[s].names[v],
      other: sides[1 - s].names[partner],
      rival: sides[s].names[rival],
      current: sides[1 - s].names[current],
    };
    const loss = (t, loser, lost) =>
      fill(data.losses[columns(t).loss(loser)], (key) => (key === "loser" ? sides[t].names[loser] : lost));
    const parts = [fill(data.reasons[reason], (key) => words[key])];
    if (reason >= Reason.BLOCKING && rival >= 0) parts.push(loss(s, rival, words.other));
    if (reason >= Reason.BLOCKING && current >= 0) parts.push(loss(1 - s, current, words.who));
    return [...parts, data.statuses[status]].join(" ");
  }

  // A placeholder for their own side is their name, and one for the other side is their next partner.
  function summary(s, v) {
    const partners = options(s, v).filter((option) => option.assigned);
    return fill(data.summaries[columns(s).summary(v)].join(" "), (side) =>
      side === sides[s].side ? sides[s].names[v] : sides[1 - s].names[partners.shift().partner],
    );
  }

  return { sides, applicants: data.applicants, options, sentence, summary };
})();
