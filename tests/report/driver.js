// Works the report as a user would, and leaves the outcome in a <pre> as JSON.
const one = selector => document.querySelector(selector);

function slide(seconds) {
  one('#time').value = seconds;
  one('#time').dispatchEvent(new Event('input'));
}

function press(key, shiftKey) {
  one('#time').dispatchEvent(new KeyboardEvent('keydown', {key, shiftKey}));
}

// Where the object is drawn, from the middle of each view; null if it is not.
function place(id) {
  const marks = ['#above', '#front'].map(view => one(`${view} .mark[data-id="${id}"]`));
  if (getComputedStyle(marks[0]).display === 'none') return null;
  return marks.map(mark => mark.transform.baseVal[0].matrix).flatMap(matrix => [matrix.e, matrix.f]);
}

async function drive(steps) {
  const outcome = await steps().catch(String);
  document.body.replaceChildren(document.createElement('pre'));
  one('pre').textContent = JSON.stringify(outcome);
}
