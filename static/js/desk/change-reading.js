// The head judge's page for how a handed-in file is read. The form proposes what was last shown.

import { pageData } from "../lib/dom.js";
import { Reading, verdict } from "./reading.js";

const { url, picked } = pageData("reading-data");
const form = document.getElementById("change-reading");
const reading = new Reading(url, { picked, open: true, onChange: draw });

function draw() {
  if (reading.view) document.getElementById("verdict").replaceChildren(...verdict(reading.view).flat());
  form.elements.read_as.value = JSON.stringify(reading.picked);
  form.querySelector("button").disabled = reading.pending;
}

document.getElementById("verdict").after(reading.element);
reading.follow({});
