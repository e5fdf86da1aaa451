import { clamp } from "./dom.js";

const MOST_NAMED = 10; // variables
const GROUPED = new Intl.NumberFormat("en", { maximumSignificantDigits: 21 });

function raised(exponent) {
  return String(exponent).replace(/./g, (sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻");
}

/** `leading` × 10 to the `power`, to three digits. */
function scientific(leading, power) {
  const [mantissa, carry] = leading.toExponential(2).split("e");
  return `${mantissa} × 10${raised(power + Number(carry))}`;
}

export function powerOfTen(exponent) {
  return Math.abs(exponent) < 4 ? formatNumber(10 ** exponent) : `10${raised(exponent)}`;
}

/** A BigInt: 4,347 while that can be read, and 4.38 × 10⁸⁸ after. */
export function formatCount(count, mostDigits = 13) {
  const digits = count.toString();
  if (digits.length <= mostDigits) return GROUPED.format(count);
  return scientific(Number(`${digits[0]}.${digits.slice(1, 9)}`), digits.length - 1);
}

/** The same for a count that is given by its logarithm. */
export function formatLogCount(logarithm) {
  return scientific(10 ** (logarithm % 1), Math.floor(logarithm));
}

/** As `decimal` in problem/numerals.py, and tested on the same cases. */
export function formatNumber(value, digits = 6) {
  const [size, places] = [Math.abs(value), clamp(digits, 1, 17)];
  if (size && !(size >= 1e-4 && size < 1e15)) {
    const [mantissa, exponent] = value.toExponential(places - 1).split("e");
    return `${String(Number(mantissa)).replace("-", "−")} × 10${raised(Number(exponent))}`;
  }
  const rounded = Number(size.toPrecision(Math.max(places, String(Math.round(size)).length)));
  return `${value < 0 ? "−" : ""}${GROUPED.format(rounded)}`;
}

/** Two numbers with as many digits as it takes to tell them apart, up to `most`. */
export function formatApart(first, second, most) {
  for (let digits = 4; digits <= most; digits++) {
    const texts = [formatNumber(first, digits), formatNumber(second, digits)];
    if (texts[0] !== texts[1]) return texts;
  }
  return [formatNumber(first, 4), formatNumber(second, 4)];
}

/** x = 130, y = 20, as `named` in problem/numerals.py. `digits` may differ by variable. */
export function formatNamed(names, point, digits = 6) {
  const parts = point.map((value, n) => `${names[n]} = ${formatNumber(value, digits[n] ?? digits)}`);
  return (parts.length > MOST_NAMED ? [...parts.slice(0, MOST_NAMED - 1), "…"] : parts).join(", ");
}

export function formatFraction(top, bottom) {
  let [divisor, rest] = [bottom, Math.abs(top)];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return `${top < 0 ? "−" : ""}${Math.abs(top) / divisor}${bottom > divisor ? `/${bottom / divisor}` : ""}`;
}

/** Enough digits to show a change of `step` in numbers as large as `size`. */
export function digitsFor(size, step) {
  return clamp(Math.ceil(Math.log10(Math.abs(size) / step + 1)) + 1, 1, 16);
}

/** About `count` round values between `low` and `high`, each with its label. */
export function ticks(low, high, count) {
  const rough = (high - low) / Math.max(1.5, count);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= 0.75 * rough);
  if (!(step > 0 && Number.isFinite(step))) return [];
  const digits = digitsFor(Math.max(-low, high), step);
  const first = Math.ceil(low / step);
  return Array.from({ length: clamp(Math.floor(high / step) - first + 1, 0, 50) }, (_, index) => {
    const value = (first + index) * step;
    return { value, label: formatNumber(value, digits) };
  });
}
