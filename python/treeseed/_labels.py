"""Pairs pandas Series by their labels, with each other and with the rows or columns of a frame."""

import re
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._errors import InputError
from ._optional import is_instance, to_list

Labels: TypeAlias = list[str]

_ADVICE = "give them the same labels, as with reindex, or pair them by position with to_numpy()"


def as_labels(values: Iterable[Any]) -> Labels:
    """Labels as text, since an id may be 7 in an index, 7.0 after a merge, and "7" in the header of a CSV file."""
    return [str(int(it) if isinstance(it, float) and it.is_integer() else it) for it in to_list(values)]


def aligned(vectors: Mapping[str, Any], axis: tuple[str, Any] | None = None) -> dict[str, Any]:
    """The vectors, with every Series in one order: that of `axis`, or else that of the first Series.

    `axis` is the name and the index of the matrix's rows or columns that they go with; an array has None for its index.

    A vector without labels, which pandas' own numbering from 0 counts as, stays as it is. Where it is in doubt which
    order such a vector has, or where labels differ by more than their order, this raises `InputError`. Vectors of
    different lengths are left for the caller to refuse.
    """
    result = dict(vectors)
    indexes = {name: index for name, vector in vectors.items() if (index := _index(vector)) is not None}
    if axis is not None and axis[1] is not None:
        indexes = dict([axis]) | indexes
    labelled = {name: index for name, index in indexes.items() if not _is_numbering(index)}
    if not labelled or len({len(index) for index in indexes.values()}) > 1:
        return result
    first, *others = labelled
    others = [name for name in others if not labelled[name].equals(labelled[first])]
    numbered = [name for name in indexes if name not in labelled]
    if not others and not numbered:
        return result

    order = as_labels(labelled[first])
    if numbered and is_reordering(order, as_labels(range(len(order)))):
        raise InputError(
            f"{first} has the labels {reprlib.repr(order)}, and {numbered[0]} has the same in rising order, which "
            f"may be mere row numbers; {_ADVICE}"
        )
    # Beside an axis with labels, a vector without them can only be in the order of that axis.
    if axis is None:
        in_doubt = [name for name in vectors if name not in labelled]
    else:
        in_doubt = [] if axis[0] == first else [axis[0]]
    for name in others:
        labels = as_labels(labelled[name])
        if labels == order:
            continue
        if not is_reordering(labels, order):
            raise InputError(f"{_difference(name, labels, first, order)}; {_ADVICE}")
        if in_doubt:
            raise InputError(
                f"{first} and {name} have their labels in different orders, and {in_doubt[0]} has none to say which "
                f"order it follows; {_ADVICE}"
            )
        position = {label: place for place, label in enumerate(labels)}
        result[name] = vectors[name].squeeze().iloc[[position[label] for label in order]]
    return result


def check_against_ids(vectors: Mapping[str, Any], name: str, ids: Any, *, is_sure: bool = True) -> None:
    """Refuses a Series that has some of these ids as labels at other positions, where they would get the wrong id.

    Unless it `is_sure` that they are ids, they may be any numbers, and so all of them must be among the labels.
    """
    labelled = {other: index for other, it in vectors.items() if (index := _index(it)) is not None}
    labelled = {other: index for other, index in labelled.items() if not _is_numbering(index)}
    if labelled and name not in labelled:
        other, index = next(iter(labelled.items()))
        labels, ids = as_labels(index), as_labels(ids)
        known = set(ids)
        is_moved = any(label != own and label in known for label, own in zip(labels, ids, strict=False))
        if is_reordering(labels, ids) or (is_sure and is_moved and len(known) == len(ids)):
            raise InputError(f"the labels of {other} are in another order than {name}; {_ADVICE}")


def may_name_ids(header: object) -> bool:
    """Whether a header is one that ids often have, also where they are numbers."""
    words = "id|fid|objectid|index|code|zip|zipcode|postcode|geoid|fips|customer|client|site"
    return re.search(rf"(^|[_ ])({words})$|^unnamed: 0$", str(header), re.IGNORECASE) is not None


def is_reordering(labels: Labels, others: Labels) -> bool:
    """Whether both hold the same labels, each once, in different orders."""
    return labels != others and len(labels) == len(others) == len(set(labels)) and set(labels) == set(others)


def _index(vector: Any) -> Any:
    """The labels of a Series, or of a frame with one column or one row. None for anything else."""
    if not is_instance(vector, "pandas", "Series", "DataFrame"):
        return None
    return vector.columns if vector.ndim == 2 and vector.shape[1] > 1 else vector.index


def _is_numbering(index: Any) -> bool:
    """Whether the index is the one that pandas gives when there are no labels."""
    return index.name is None and index.dtype.kind in "iu" and index.tolist() == list(range(len(index)))


def _difference(name: str, labels: Labels, other: str, others: Labels) -> str:
    for having, held, lacking, known in [(name, labels, other, set(others)), (other, others, name, set(labels))]:
        strange = [label for label in held if label not in known]
        if strange:
            return f"the label {strange[0]!r} is in {having} and not in {lacking}"
    return f"{name} and {other} have their labels in different orders, and some of them repeat"
