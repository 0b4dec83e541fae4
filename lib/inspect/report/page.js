'use strict';
// Draws the report from the JSON in #data. Text from the stream only ever becomes text nodes.

const byId = id => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
const duration = Math.max(data.seconds, data.tickSeconds);
const binCount = duration / data.binSeconds;
const entities = [];
let now = 0;
let selected = null;

function append(parent, node, attributes = {}, text = null) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== null) node.textContent = text;
  return parent.appendChild(node);
}
const html = (parent, tag, ...rest) => append(parent, document.createElement(tag), ...rest);
const svg = (parent, tag, ...rest) =>
  append(parent, document.createElementNS(byId('above').namespaceURI, tag), ...rest);

// ---- Words ----

const colour = index => `color: var(--c${index % 6})`;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
const signed = (value, digits) => String(Number(value.toFixed(digits))).replace('-', '−');

function clock(seconds, digits = 2) {
  const whole = Number(seconds.toFixed(digits));
  const rest = (whole % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, '0');
  const minutes = Math.floor(whole / 60);
  if (duration < 3600) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

// ---- The series, as series.hpp writes them ----

const alphabet = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_';
const decibelsOf = code => (code - 63) * 1.5;
const binAt = seconds => Math.min(Math.floor(seconds / data.binSeconds), Math.ceil(binCount - 1e-6) - 1);

function number(text, first, count) {
  let value = 0;
  for (let i = first; i < first + count; ++i) value = value * 64 + alphabet.indexOf(text[i]);
  return value;
}

function poseAt(poses, seconds) {
  const tick = Math.floor(Math.min(seconds, duration - 1e-5) / data.tickSeconds + 1e-6);
  let after = 0;
  for (let end = poses.length / 10; after < end;) {
    const middle = (after + end) >> 1;
    if (number(poses, 10 * middle, 3) <= tick) after = middle + 1;
    else end = middle;
  }
  const key = 10 * (after - 1);
  if (after === 0 || number(poses, key + 3, 2) === 4095) return null;
  const extent = number(poses, key + 7, 3);
  return {
    azimuth: number(poses, key + 3, 2) / 10 - 180,
    elevation: number(poses, key + 5, 2) / 10 - 90,
    aperture: extent >> 8,
    divergence: extent & 255,
  };
}

// A group is as loud as its members together, and a switch as its first member.
function levelsOf(entity) {
  if (entity.levels) return Uint8Array.from(entity.levels, digit => alphabet.indexOf(digit));
  const members = entity.type === 'switch' ? entity.members.slice(0, 1) : entity.members;
  return new Uint8Array(Math.ceil(binCount)).map((_, bin) => {
    const codes = members.map(member => member.codes[bin]).filter(code => code > 0);
    const power = codes.reduce((sum, code) => sum + (code > 1 ? 10 ** (decibelsOf(code) / 10) : 0), 0);
    return codes.length && Math.max(1, Math.min(63, Math.round(63 + Math.log10(power) / 0.15)));
  });
}

// ---- The two views ----

const radians = degrees => degrees * Math.PI / 180;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const circle = steps =>
  Array.from({length: steps}, (_, i) => [Math.cos(2 * Math.PI * i / steps), Math.sin(2 * Math.PI * i / steps)]);
const [rim, horizon] = [circle(32), circle(72)];
// Directions are [right, front, up]. A view shows "right" and one other axis, and hides the third.
const views = [{name: 'above', shown: 1, hidden: 2}, {name: 'front', shown: 2, hidden: 1}];

function direction(azimuth, elevation) {
  const [a, e] = [radians(azimuth), radians(elevation)];
  return [Math.sin(a) * Math.cos(e), Math.cos(a) * Math.cos(e), Math.sin(e)];
}

const project = (view, point) => [100 * point[0], -100 * point[view.shown]];
const pathOf = points => 'M' + points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join('L');

// A cap of the sphere looks convex from anywhere, so its picture is the hull of its rim and of
// whatever part of the sphere's outline it covers.
function capPath(view, azimuth, elevation, aperture) {
  const [centre, east, north] =
    [direction(azimuth, elevation), direction(azimuth + 90, 0), direction(azimuth, elevation + 90)];
  const [cos, sin] = [Math.cos(radians(aperture)), Math.sin(radians(aperture))];
  const points = [
    ...rim.map(([u, v]) => centre.map((c, i) => c * cos + (east[i] * u + north[i] * v) * sin)),
    ...horizon.map(([u, v]) => view.shown === 1 ? [u, v, 0] : [u, 0, v]).filter(p => dot(p, centre) >= cos),
  ].map(point => project(view, point)).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turns = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
  const half = sorted => sorted.reduce((hull, point) => {
    while (hull.length > 1 && !turns(hull.at(-2), hull.at(-1), point)) hull.pop();
    hull.push(point);
    return hull;
  }, []);
  return pathOf([...half(points), ...half(points.reverse())]) + 'Z';
}

function extentPath(view, {azimuth, elevation, aperture, divergence}) {
  if (aperture === 0 && divergence === 0) return '';
  const steps = Math.ceil(divergence / (aperture === 0 ? 3 : Math.max(aperture / 3, 3)));
  const arc = Array.from({length: 2 * steps + 1}, (_, i) => azimuth + (i - steps) * divergence / (steps || 1));
  if (aperture !== 0) return arc.map(along => capPath(view, along, elevation, aperture)).join('');
  const line = arc.map(along => project(view, direction(along, elevation)));
  return pathOf([...line, ...line.reverse()]);
}

function addMarks(entity, isCrowded) {
  entity.marks = views.map(view => {
    const style = colour(entity.hue);
    const extent = svg(view.extents, 'path', {class: 'extent', style});
    const mark = svg(byId(view.name), 'g', {class: 'mark', style, 'data-id': entity.id});
    mark.classList.toggle('alternative', entity.isAlternative);
    mark.classList.toggle('quiet', isCrowded || entity.isAlternative || Boolean(entity.channel));
    const shape = svg(mark, entity.channel ? 'rect' : 'circle', {class: 'dot'});
    svg(shape, 'title', {}, entity.title);
    svg(mark, 'text', {y: 17}, entity.title.slice(0, 24));
    shape.onclick = () => select(entity);
    return {view, extent, mark, shape};
  });
}

function moveMarks(entity, pose, decibels) {
  const r = 2.5 + Math.max(0, decibels + 60) / 10;
  const key = JSON.stringify([pose, r]);
  if (key === entity.drawn) return;
  entity.drawn = key;
  for (const {view, extent, mark, shape} of entity.marks) {
    mark.toggleAttribute('hidden', !pose);
    extent.setAttribute('d', pose ? extentPath(view, pose) : '');
    if (!pose) continue;
    const point = direction(pose.azimuth, pose.elevation);
    mark.setAttribute('transform', `translate(${project(view, point).map(x => x.toFixed(2))})`);
    mark.classList.toggle('far', point[view.hidden] < -0.01);
    const sizes = entity.channel ? {x: -0.8 * r, y: -0.8 * r, width: 1.6 * r, height: 1.6 * r} : {r};
    for (const [name, value] of Object.entries(sizes)) shape.setAttribute(name, value);
  }
}

// ---- The timeline ----

// Heights run from 0 to 1.
function stairs(heights) {
  let path = 'M0 1';
  heights.forEach((height, bin) => {
    if (height !== heights[bin - 1]) path += `H${bin}V${(1 - height).toFixed(2)}`;
  });
  return `${path}H${heights.length}V1Z`;
}

function addPlot(box, label) {
  box.onclick = event => seek((event.clientX - box.getBoundingClientRect().left) / box.clientWidth * duration);
  return svg(box, 'svg', {viewBox: `0 0 ${binCount} 1`, preserveAspectRatio: 'none', role: 'img', 'aria-label': label});
}

function showMembers(entity, isShown) {
  for (const member of entity.members) {
    member.row.hidden = !isShown;
    showMembers(member, isShown && member.isOpen);
  }
}

function addRow(entity, depth) {
  entity.row = html(byId('rows'), 'div', {class: 'row entity', 'data-id': entity.id, style: `--depth: ${depth}`});
  const label = html(entity.row, 'div', {class: 'label'});
  entity.isOpen = !/^(bed|HOA)/.test(entity.type);
  if (entity.members.length === 0) {
    html(label, 'span', {class: 'fold'});
  } else {
    const fold = html(label, 'button', {class: 'fold', 'aria-label': `Members of ${entity.title}`, 'aria-expanded': entity.isOpen});
    fold.onclick = () => {
      fold.setAttribute('aria-expanded', entity.isOpen = !entity.isOpen);
      showMembers(entity, entity.isOpen);
    };
  }
  entity.button = html(label, 'button', {class: 'name', 'aria-pressed': false}, entity.title);
  entity.button.onclick = () => select(entity);
  if (entity.name || entity.channel) html(entity.button, 'span', {class: 'type'}, entity.isAlternative ? 'alternative' : entity.type);
  const plot = addPlot(html(entity.row, 'div', {class: 'plot', style: colour(entity.hue)}), `The level of ${entity.title}`);
  entity.readout = html(entity.row, 'span', {class: 'now'});
  html(entity.row, 'p', {class: 'details note'}, [`Id ${entity.id}`, entity.type, entity.details].filter(Boolean).join(', '));
  return plot;
}

function addEntity(entity, depth, hue, isAlternative) {
  Object.assign(entity, {hue, isAlternative, title: entity.name || entity.channel || `${entity.type} ${entity.id}`});
  entities.push(entity);
  const plot = addRow(entity, depth);
  entity.members.forEach((member, i) =>
    addEntity(member, depth + 1, hue, isAlternative || (entity.type === 'switch' && i > 0)));
  showMembers(entity, entity.isOpen);
  entity.codes = levelsOf(entity);
  svg(plot, 'path', {class: 'active', d: stairs(Array.from(entity.codes, code => Math.sign(code)))});
  svg(plot, 'path', {class: isAlternative ? 'alternative' : '', d: stairs(Array.from(entity.codes, code => Math.max(0, 1 + decibelsOf(code) / 66)))});
}

function addAxis() {
  const steps = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800];
  const step = steps.find(seconds => duration / seconds <= 9) ?? 3600 * Math.ceil(duration / 3600 / 9);
  for (let i = 0; i * step < 0.94 * duration; ++i) {
    html(byId('axis'), 'span', {style: `left: ${100 * i * step / duration}%`}, clock(i * step, step < 1 ? 2 : 0));
  }
}

function addLoudness() {
  const top = 10 * Math.ceil(Math.max(-20, ...data.loudness.filter(level => level !== null)) / 10 + 0.1);
  const y = level => level === null ? 1 : Math.min(1, (top - level) / 40);
  const plot = addPlot(byId('loudness'), 'Loudness over time');
  for (const level of [top - 10, top - 20, top - 30]) {
    svg(plot, 'path', {class: 'rule', d: `M0 ${y(level)}H${binCount}`});
    html(byId('loudness'), 'span', {style: `top: ${100 * y(level)}%`}, signed(level, 0));
  }
  // There is a reading each 100 ms, which can be several bins.
  const stride = Math.max(1, Math.round(0.1 / data.binSeconds));
  const points = data.loudness.map((level, bin) => bin % stride ? '' : `L${bin + stride / 2} ${y(level).toFixed(3)}`);
  svg(plot, 'path', {class: 'level', d: `M-9 2V${y(data.loudness[0] ?? null)}${points.join('')}H${binCount + 9}V2Z`});
  if (data.integrated) svg(plot, 'path', {class: 'integrated', d: `M0 ${y(data.integrated)}H${binCount}`});
}

// ---- What does not move ----

function addSummary() {
  const kind = `${data.format ?? 'MDA'} report`;
  document.title = `${data.file}: ${kind}`;
  document.querySelector('.kicker').textContent = kind;
  byId('file').textContent = data.file;
  const headline = {
    'Duration': clock(data.seconds, 1),
    'Objects at once': Math.max(...data.programs.map(program => program.objects)),
    'Loudness in stereo': data.integrated ? `${signed(data.integrated, 1)} LUFS` : 'none',
    'Bit rate': `${(8e-6 * data.bytes.total / duration).toFixed(1)} Mbit/s`,
  };
  for (const [name, value] of Object.entries(headline)) {
    const item = html(byId('headline'), 'div');
    html(item, 'dt', {}, name);
    html(item, 'dd', {}, value);
  }
  for (const program of data.programs) {
    const list = html(byId('summary'), 'dl');
    const heading = data.format ? {name: 'Format', text: data.format} : {name: 'Programme', text: program.uri};
    for (const fact of [heading, ...program.facts]) {
      html(list, 'dt', {}, fact.name);
      html(list, 'dd', {}, fact.text);
    }
  }
  byId('resolution').textContent = `Positions are taken every ${signed(data.tickSeconds, 2)} s.`;
  byId('cut').hidden = !data.isCut;
}

function addFindings() {
  const counts = [[data.errors, 'error'], [data.warnings, 'warning']].filter(([count]) => count > 0);
  byId('verdict').textContent = [data.errors ? 'Not valid' : 'Valid', ...counts.map(pair => counted(...pair))].join(' · ');
  byId('verdict').className = counts[0]?.[1] ?? 'good';
  if (data.findings.length === 0) byId('finding-hint').textContent = 'The validator found nothing to report.';
  data.findings.forEach((finding, i) => {
    const item = html(byId('findings'), 'li');
    html(item, 'b', {class: finding.severity === 'note' ? '' : finding.severity}, finding.severity);
    const text = html(item, 'span', {}, [finding.message, finding.subject, finding.value].filter(part => part !== undefined).join(': '));
    const facts = [finding.code, finding.field, finding.id !== undefined && `entity ${finding.id}`,
                   finding.clause && `clause ${finding.clause}`, finding.count > 1 && `${finding.count} of this kind`];
    html(text, 'p', {class: 'note'}, facts.filter(Boolean).join(' · '));
    const place = finding.frame === undefined ? clock(data.findingTimes[i]) : `Frame ${finding.frame}`;
    html(item, 'button', {}, place).onclick = () => {
      seek(data.findingTimes[i]);
      byId('finding-hint').textContent = `${place} is at ${clock(now)}` +
        (finding.byteOffset === undefined ? '.' : `; the finding is at byte ${finding.byteOffset}.`);
      const entity = entities.find(other => other.id === finding.id);
      if (entity && entity !== selected) select(entity);
    };
  });
}

function addBytes() {
  const metadata = data.format ? 'Beds and objects' : 'Slices and entities';
  const parts = {audio: 'Audio', metadata, headers: 'Headers', other: 'Unknown or damaged'};
  Object.entries(parts).forEach(([key, name], i) => {
    const share = 100 * data.bytes[key] / data.bytes.total;
    if (share === 0) return;
    html(byId('byte-bar'), 'span', {style: `${colour(i)}; width: ${share}%`});
    const row = html(byId('bytes'), 'tr');
    const heading = html(row, 'th', {scope: 'row'});
    html(heading, 'span', {class: 'swatch', style: colour(i)});
    heading.append(name);
    html(row, 'td', {}, size(data.bytes[key]));
    html(row, 'td', {}, `${share.toFixed(1)}%`);
  });
}

// ---- Time and selection ----

function seek(seconds) {
  now = Math.max(0, Math.min(duration, seconds));
  byId('time').value = now;
  byId('time').setAttribute('aria-valuetext', clock(now));
  byId('clock').textContent = `${clock(now)} / ${clock(data.seconds)}`;
  byId('cursor').style.transform = `translateX(${100 * now / duration}%)`;
  const loudness = data.loudness[binAt(now)];
  byId('loudness-now').textContent = loudness ? `${signed(loudness, 1)} LUFS` : 'silent';
  for (const entity of entities) {
    const code = entity.codes[binAt(now)] ?? 0;
    const pose = entity.poses ? poseAt(entity.poses, now) : null;
    if (entity.marks) moveMarks(entity, pose, decibelsOf(code));
    const place = pose ? `${signed(pose.azimuth, 0)}° · ${signed(pose.elevation, 0)}° · ` : '';
    const text = code === 0 ? '' : place + (code === 1 ? 'silent' : `${signed(decibelsOf(code), 0)} dB`);
    if (text !== entity.readout.textContent) entity.readout.textContent = text;
  }
}

function select(entity) {
  const previous = selected;
  selected = entity === selected ? null : entity;
  for (const changed of [previous, selected].filter(Boolean)) {
    changed.button.setAttribute('aria-pressed', changed === selected);
    for (const node of [changed.row, ...(changed.marks ?? []).map(part => part.mark)]) {
      node.classList.toggle('selected', changed === selected);
    }
  }
}

function addTransport() {
  let timer = null;
  const togglePlay = () => {
    byId('play').textContent = timer ? 'Play' : 'Pause';
    if (timer) {
      clearInterval(timer);
      timer = null;
      return;
    }
    if (now >= duration) seek(0);
    let last = performance.now();
    timer = setInterval(() => {
      const elapsed = performance.now() - last;
      last += elapsed;
      seek(now + elapsed / 1000 * Number(byId('speed').value));
      if (now >= duration) togglePlay();
    }, 30);
  };
  byId('play').onclick = togglePlay;
  byId('time').max = duration;
  byId('time').oninput = event => seek(Number(event.target.value));
  byId('time').onkeydown = event => {
    const steps = {ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1}[event.key];
    if (!steps && event.key !== ' ') return;
    event.preventDefault();
    if (!steps) togglePlay();
    else seek(now + steps * (event.shiftKey ? data.tickSeconds : Math.max(data.tickSeconds, duration / 200)));
  };
}

for (const view of views) view.extents = svg(byId(view.name), 'g');
for (const program of data.programs) {
  if (data.programs.length > 1) html(byId('rows'), 'h3', {}, program.uri);
  program.members.forEach((entity, i) => addEntity(entity, 0, i, false));
}
const placed = entities.filter(entity => entity.poses);
const isCrowded = placed.filter(entity => !entity.channel).length > 12;
for (const entity of placed) addMarks(entity, isCrowded);
addSummary();
addAxis();
addLoudness();
addFindings();
addBytes();
addTransport();
// A link such as report.html#t=90 opens at that second.
seek(Number(new URLSearchParams(location.hash.slice(1)).get('t')) || 0);
