"""Writes the files that are derived from the source. Tests fail when one is out of date."""

import json
from pathlib import Path

from birdsim.ballistics import derivation
from birdsim.files.atomic import write_file
from birdsim.files.levels import SHOTS, level_schema
from formal.networks import derivation as composition
from formal.statics.certificate import STABILITY_CERTIFICATE
from gadgets.model.files import gadget_schema
from gadgets.proof.certificate import GADGET_CERTIFICATE
from gadgets.verify.sequence import SEQUENCE
from levelgen.hyper.records import HYPER_AGENT
from reductions.certificate import CERTIFICATE
from scripts.pictures import pictures

ROOT = Path(__file__).parents[1]


def main() -> None:
    write_file(ROOT / "birdsim/ballistics/closed_forms.py", derivation.source())
    write_file(ROOT / "era/algebra/composition.json", composition.source())
    for name, schema in (
        ("level", level_schema()),
        ("shots", SHOTS.schema()),
        ("certificate", CERTIFICATE.schema()),
        ("stability-certificate", STABILITY_CERTIFICATE.schema()),
        ("hyper-agent", HYPER_AGENT.schema()),
        ("gadget", gadget_schema()),
        ("gadget-certificate", GADGET_CERTIFICATE.schema()),
        ("gadget-inputs", SEQUENCE.schema()),
    ):
        write_file(ROOT / f"docs/schemas/{name}.schema.json", json.dumps(schema, indent=2) + "\n")
    for path, picture in pictures().items():
        write_file(path, picture)


if __name__ == "__main__":
    main()
