"""A room of the library includes only rooms below it, and the command only public headers."""
import re

# From the ground up. Rooms on one floor do not include each other.
FLOORS = [["base"], ["numeric"], ["model"], ["synapse", "expr"], ["waveform"], ["train"],
          ["sweep"], ["certify"], ["area"], ["membrane", "rates", "fit"], ["bounds"],
          ["shaped", "formula", "lut"], ["export"], ["figure"], ["read"], ["audit", "job", "study"]]
FLOOR = {room: level for level, rooms in enumerate(FLOORS) for room in rooms}
COMMAND_FLOORS = ["base", "write", "plot", "job", "commands", "main.c"]


def included_folders(path):
    return set(re.findall(r'^#include "([\w.]+)/', path.read_text(), re.M))


def rooms_of_public_headers(root):
    """A public header belongs to the room that lists it."""
    return {header: path.relative_to(root / "lib").parts[0]
            for path in (root / "lib").glob("*/**/local.mk")
            for header in re.findall(r"lib/include/dexpeak/(\S+)", path.read_text())}


def test_a_room_includes_only_what_is_below_it(root):
    owners, upwards = rooms_of_public_headers(root), []
    for path in (root / "lib").rglob("*.[ch]"):
        room = path.relative_to(root / "lib").parts[0]
        if room == "include":
            continue
        public = re.findall(r"^#include <dexpeak/(\S+)>", path.read_text(), re.M)
        used = included_folders(path) | {owners[header] for header in public}
        upwards += [f"{path} uses {other}" for other in used - {room}
                    if FLOOR[other] >= FLOOR[room]]
    assert not upwards


def test_the_command_includes_only_its_own_lower_rooms(root):
    for path in (root / "src").rglob("*.[ch]"):
        level = COMMAND_FLOORS.index(path.relative_to(root / "src").parts[0])
        assert included_folders(path) <= set(COMMAND_FLOORS[:level + 1]), path


def test_every_source_file_opens_with_its_job(root):
    paths = [*(root / "lib").rglob("*.[ch]"), *(root / "src").rglob("*.[ch]")]
    assert not [str(path) for path in paths if not path.read_text().startswith("/*")]
