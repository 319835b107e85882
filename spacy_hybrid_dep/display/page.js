"use strict";

const byId = (id) => document.getElementById(id);
const TYPING_PAUSE_MS = 250;
let latest = 0;
let shown = null; // What the figures were made from, which the form may have moved on from.
let timer;

// Only the answer to the latest request is used, since answers may come out of order.
async function ask(path, request, use) {
  const mine = ++latest;
  let problem = "";
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
    });
    const answer = await response.json();
    if (!response.ok) problem = answer.error;
    else if (mine === latest) use(answer);
  } catch {
    problem = "The server did not answer.";
  }
  if (mine === latest) byId("status").textContent = problem;
}

function parse() {
  const request = {
    text: byId("text").value,
    weight: Number(byId("weight").value),
    phrases: byId("phrases").checked,
  };
  ask("/parse", request, (answer) => {
    shown = request;
    byId("why").hidden = true;
    byId("figures").innerHTML = answer.html; // The server has escaped the text in it.
    // At a sentence's length + 1 the grammar always wins, so the slider must reach that far.
    byId("weight").max = Math.max(20, answer.longest + 1, request.weight);
    for (const arc of document.querySelectorAll(".hybrid-dep-arc")) arc.tabIndex = 0;
  });
}

function explain(event) {
  const target = event.target.closest("[data-token]");
  if (!target || (event.type === "keydown" && event.key !== "Enter")) return;
  ask("/explain", { ...shown, token: Number(target.dataset.token) }, (answer) => {
    for (const part of document.querySelectorAll("[data-token]")) {
      part.classList.toggle("chosen", part.dataset.token === target.dataset.token);
    }
    const why = byId("why");
    why.querySelector("h3").textContent = answer.heading;
    why.querySelector("table").replaceChildren(...answer.rows.map(([name, value]) => {
      const row = document.createElement("tr");
      row.appendChild(document.createElement("th")).textContent = name;
      row.insertCell().textContent = value;
      return row;
    }));
    why.hidden = false;
  });
}

function changed() {
  byId("shown").value = byId("weight").value;
  clearTimeout(timer);
  timer = setTimeout(parse, TYPING_PAUSE_MS);
}

document.querySelector("form").addEventListener("input", changed);
byId("figures").addEventListener("click", explain);
byId("figures").addEventListener("keydown", explain);
changed();
