"""Short lists of numbers in arrays of fixed size. Each function takes the list's length, and returns the new one."""

from des_model.compiled_engine.jit import Table, inlined


@inlined
def insert_sorted(items: Table, length: int, item: int) -> int:
    """Insert an item in a sorted list, and give the new length."""
    place = length
    while place > 0 and items[place - 1] > item:
        items[place] = items[place - 1]
        place -= 1
    items[place] = item
    return length + 1


@inlined
def remove(items: Table, length: int, item: int) -> int:
    """Remove an item that is in the list, and give the new length."""
    place = 0
    while items[place] != item:
        place += 1
    while place + 1 < length:
        items[place] = items[place + 1]
        place += 1
    return length - 1
