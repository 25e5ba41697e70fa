// The satellite bands by name.

const BANDS = {
  L: { receive: [1.695, 1.71] },
  S: { receive: [2.2, 2.29], transmit: [2.025, 2.11] },
  C: { receive: [3.7, 4.2], transmit: [5.925, 6.425] },
  X: { receive: [7.25, 7.75], transmit: [7.9, 8.4], "Earth observation": [8.025, 8.4] },
  Ku: { receive: [10.7, 12.75], transmit: [14, 14.5] },
  Ka: { receive: [17.7, 20.2], transmit: [27.5, 30], "Earth observation": [25.5, 27] },
};

/** The questions that choose a band, among those whose use is one of `uses`. "both" is receive and transmit. */
export function bandQuestions(uses, usual, fields) {
  const named = Object.entries(BANDS).flatMap(([name, each]) =>
    uses.filter((use) => each[use === "both" ? "transmit" : use]).map((use) => {
      const value = `${name}, ${use}`;
      return [value, `${name}, ${use === "both" ? "both ways" : use}: ${bandsOf({ band: value }).map((band) => band.join("–")).join(", ")} GHz`];
    }),
  );
  return [
    { name: "band", title: "Band", usual, options: [...named, ["other", "Another band"]], fields },
    { name: "lowest", title: "Lowest frequency", unit: "GHz", usual: 11.7, when: ({ band }) => band === "other", fields },
    { name: "highest", title: "Highest frequency", unit: "GHz", usual: 12.2, when: ({ band }) => band === "other", fields },
  ];
}

/** `[[lowest, highest], ...]`, with the receiving band first. */
export function bandsOf({ band, lowest, highest }) {
  if (band === "other") return [[lowest, highest]];
  const [name, use] = band.split(", ");
  return use === "both" ? [BANDS[name].receive, BANDS[name].transmit] : [BANDS[name][use]];
}

export const bandName = (answers) => (answers.band === "other" ? `${answers.lowest}–${answers.highest} GHz` : `${answers.band.split(",")[0]}-band`);
