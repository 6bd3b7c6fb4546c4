"""Reads the commands that a page of the manual shows, and compares answers with those shown.

A ```sh block is a command. A ```json block right after it is its answer, perhaps shortened: an
object may leave out keys, a number is right to the digits shown, and "..." stands for any value
or, in an array, for any run of items.
"""
import decimal
import json
import re

ANY = "..."
EXAMPLE = re.compile(r"^```sh\n(.*?)^```\n(?:\s*^```json\n(.*?)^```$)?", re.M | re.S)


def read_answer(text):
    return json.loads(text, parse_float=decimal.Decimal, parse_int=decimal.Decimal)


def examples(markdown):
    """Each command, with its answer or None."""
    return [(command, read_answer(answer) if answer else None)
            for command, answer in EXAMPLE.findall(markdown)]


def matches(shown, actual):
    if shown == ANY:
        return True
    if type(shown) is not type(actual):
        return False
    if isinstance(shown, dict):
        return all(key in actual and matches(value, actual[key]) for key, value in shown.items())
    if isinstance(shown, list):
        return items_match(shown, actual)
    if isinstance(shown, decimal.Decimal):
        return 2 * abs(shown - actual) <= decimal.Decimal(1).scaleb(shown.as_tuple().exponent)
    return shown == actual


def items_match(shown, actual):
    if not shown:
        return not actual
    if shown[0] == ANY:
        return any(items_match(shown[1:], actual[skip:]) for skip in range(len(actual) + 1))
    return bool(actual) and matches(shown[0], actual[0]) and items_match(shown[1:], actual[1:])
