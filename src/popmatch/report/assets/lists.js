"use strict";
// Everyone's lists, from the codes and sentence templates that _payload.py embeds. Only names are added here.

const lists = (() => {
  const data = JSON.parse(document.getElementById("lists").textContent);
  const { Reason, sides } = data;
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
        assigned: reason < Reason.UNRETURNED,
        mark: data.marks[status],
      };
    });
  }

  function sentence(s, v, { partner, reason, status }) {
    const name = (t, u) => sides[t].names[u];
    const last = (t, u) => columns(t).last(u) - 1;
    const [applicant, place] = s ? [partner, v] : [v, partner];
    const [group, load] = data.groups[columns(1).group?.(place) - 1] ?? [];
    const words = {
      who: name(s, v),
      other: name(1 - s, partner),
      rival: name(s, last(1 - s, partner)),
      current: name(1 - s, last(s, v)),
      applicant: name(0, applicant),
      place: name(1, place),
      group,
      load,
    };
    const parts = [fill(data.reasons[reason], (key) => words[key])];
    for (const t of sides[s].givingWay[reason]) {
      const u = t ? place : applicant;
      const loser = last(t, u);
      if (loser < 0) continue;
      const lost = name(t, columns(t).seat ? columns(t).seat(u) - 1 : u);
      const template = data.losses[columns(1 - t).loss(loser)];
      parts.push(fill(template, (key) => (key === "loser" ? name(1 - t, loser) : lost)));
    }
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
