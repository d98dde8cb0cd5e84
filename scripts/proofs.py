"""Derives the proofs that come with the package, and writes them with their index. It takes minutes."""

import lzma

import msgspec

from birdsim.files.atomic import write_file
from gadgets.model.gadget import Gadget
from gadgets.proof.certificate import GADGET_CERTIFICATE
from gadgets.proof.model import Ranges
from gadgets.proof.prove import derive
from gadgets.proof.stored import FOLDER, FRICTION, INDEX, Index, stored_gadgets
from gadgets.proof.summary import Summary, key_of, summary_of
from slingproof.batch import executor

JOBS = 2


def proof_of(gadget: Gadget) -> tuple[bytes, Summary]:
    certificate, theorem = derive(gadget, Ranges((gadget.gravity, gadget.gravity), FRICTION))
    return lzma.compress(GADGET_CERTIFICATE.text(certificate).encode()), summary_of(
        gadget, theorem, certificate.boxes
    )


def main() -> None:
    gadgets, index = stored_gadgets(), Index()
    with executor(JOBS, None, None) as run:
        proofs = run("Proving", proof_of, list(gadgets.values()))
    for (name, gadget), (certificate, summary) in zip(gadgets.items(), proofs, strict=True):
        write_file(FOLDER / name, certificate)
        index[key_of(gadget)] = name, summary
    write_file(INDEX, msgspec.json.format(msgspec.json.encode(index), indent=1) + b"\n")


if __name__ == "__main__":
    main()
