// A station's G/T, its gain towards a neighbouring satellite, and its pattern for STK.
// docs/api.md says how to generate dishforge.d.ts and run this.

import { writeFileSync } from "node:fs";
import createClient from "openapi-fetch";
import type { paths } from "./dishforge.js";

const key = process.env.DISHFORGE_API_KEY;
const api = createClient<paths>({ baseUrl: process.argv[2], headers: key ? { Authorization: `Bearer ${key}` } : {} });

function taken<T>(answer: { data?: T; error?: { detail: string } }): T {
  if (answer.data === undefined) throw new Error(answer.error?.detail);
  return answer.data;
}

let job = taken(
  await api.POST("/v1/jobs", {
    body: {
      kind: "station",
      antenna: {
        design_frequency_ghz: 11.7,
        feed: { type: "gaussian", taper_db: -10, taper_angle_deg: 64 },
        optics: { type: "paraboloid", diameter_m: 1.2, focal_length_m: 0.48 },
      },
      receiver: { stages: [{ noise_temperature_k: 70 }] },
      elevations_deg: [30],
    },
  }),
);
const path = { id: job.id };
while (!job.finished_at) job = taken(await api.GET("/v1/jobs/{id}", { params: { path, query: { wait: 30 } } }));

const result = taken(await api.GET("/v1/jobs/{id}/result", { params: { path } }));
if (typeof result === "string" || result.kind !== "station") throw new Error("not a station's result");
console.log(`G/T ${result.frequencies[0].elevations[0].g_over_t_dbk?.toFixed(2)} dB/K`);

const gain = taken(
  await api.POST("/v1/jobs/{id}/gain", { params: { path }, body: { pointing: [180, 30], az_el: [[183, 30]] } }),
);
console.log(`${gain.co_dbi[0].toFixed(2)} dBi towards the neighbour`);

const file = await api.GET("/v1/jobs/{id}/pattern", { params: { path, query: { format: "stk" } }, parseAs: "text" });
writeFileSync("dish.ant", taken(file));
