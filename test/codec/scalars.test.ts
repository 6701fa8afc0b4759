import fc from "fast-check";
import { expect, test } from "vitest";
import { escapeText, spellDate } from "../../src/codec/generated/spelling.js";
import { readDate, writeDate } from "../../src/codec/scalars.js";
import { runs } from "./sides.js";

const writable = fc.date({
  min: new Date("0000-01-01"),
  max: new Date("9999-12-31T23:59:59.999Z"),
  noInvalidDate: true,
});
const two = (number: number) => String(number).padStart(2, "0");

test("a date that is written is read back", () => {
  fc.assert(
    fc.property(writable, (date) => {
      expect(readDate(writeDate(date)!)).toEqual(date);
    }),
    runs(1000),
  );
});

test("readDate takes just the times that the calendar and the clock have", () => {
  const parts = fc.tuple(
    fc.integer({ min: 1896, max: 2104 }),
    fc.nat(13),
    fc.nat(32),
    fc.nat(25),
    fc.nat(61),
    fc.nat(61),
    fc.nat(25),
    fc.nat(61),
    fc.constantFrom(1, -1),
  );
  fc.assert(
    fc.property(parts, ([year, month, day, hour, minute, second, zoneHour, zoneMinute, sign]) => {
      const zone = `${sign < 0 ? "-" : "+"}${two(zoneHour)}:${two(zoneMinute)}`;
      const text = `${year}-${two(month)}-${two(day)}T${two(hour)}:${two(minute)}:${two(second)}.12345${zone}`;
      const dayExists =
        month >= 1 && month <= 12 && new Date(Date.UTC(year, month - 1, day)).getUTCDate() === day;
      const real = dayExists && Math.max(hour, zoneHour) < 24 && Math.max(minute, second, zoneMinute) < 60;
      const time = Date.UTC(
        year,
        month - 1,
        day,
        hour - sign * zoneHour,
        minute - sign * zoneMinute,
        second,
        123,
      );
      expect(readDate(text)?.getTime()).toBe(real ? time : undefined);
    }),
    runs(3000),
  );
});

test("readDate gives a valid date or nothing, whatever the text", () => {
  const damaged = fc
    .tuple(writable, fc.nat(24), fc.nat(3), fc.string({ maxLength: 2 }))
    .map(
      ([date, at, cut, put]) => date.toISOString().slice(0, at) + put + date.toISOString().slice(at + cut),
    );
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), damaged), (text) => {
      expect(readDate(text)?.getTime()).not.toBeNaN();
    }),
    runs(2000),
  );
});

test("the fast spelling of a date is the plain one, in and out of range", () => {
  const edges = [
    "0000-01-01",
    "0000-03-01",
    "1900-03-01",
    "1970-01-01",
    "2000-03-01",
    "+010000-01-01",
    "-000400-03-01",
  ];
  const examples = edges.flatMap((edge): [Date][] => [[new Date(edge)], [new Date(Date.parse(edge) - 1)]]);
  const dates = fc.oneof(writable, fc.date({ noInvalidDate: true }));
  fc.assert(
    fc.property(dates, (date) => {
      expect(spellDate(date)).toBe(writeDate(date));
    }),
    { ...runs(3000), examples },
  );
});

test("the fast spelling of a string is JSON's, for every code unit", () => {
  const texts = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).flatMap((unit) => [
    unit,
    `a rather long text ${unit}`,
  ]);
  expect(texts.filter((text) => `"${escapeText(text)}"` !== JSON.stringify(text))).toEqual([]);
});
