"""DRAT and LRAT by their definitions, with no care for speed, and random proofs to try the checkers on."""

import itertools

from formal.cnf import Formula


def models(formula):
    rows = itertools.product(*((v, -v) for v in range(1, formula.variables + 1)))
    return [row for row in rows if not formula.falsified(row)]


def propagated(clauses, true):
    """The literals that follow by unit propagation; None for a conflict."""
    true, size = set(true), None
    if any(-literal in true for literal in true):
        return None
    while size != len(true):
        size = len(true)
        for clause in clauses:
            if not (left := {literal for literal in clause if -literal not in true}):
                return None
            if len(left) == 1:
                true |= left
    return true


def is_rup(clauses, lemma):
    return propagated(clauses, (-literal for literal in lemma)) is None


def is_rat(clauses, lemma):
    partners = (clause for clause in clauses if lemma and -lemma[0] in clause)
    return bool(lemma) and all(is_rup(clauses, [*lemma, *(each - {-lemma[0]})]) for each in partners)


def random_proof(chance, mistakes):
    """A formula, lines, and whether they reach a conflict. A share of the lemmas is not checked.

    Clauses repeat, repeat their literals and are tautologies, and any may be deleted, units too.
    """
    variables = chance.randint(3, 6)
    old = range(1, variables + 1)
    every = [*old, variables + 1, 70_000, 2**31 - 1]

    def clause(names, sizes):
        return [chance.choice((1, -1)) * chance.choice(names) for _ in range(chance.choice(sizes))]

    written = [
        [chance.choice((v, -v)) for v in chance.sample(old, 3)]
        for _ in range(chance.randint(3, 9) * variables)
    ]
    written += [clause(old, (1, 2, 3, 3, 4)) for _ in range(chance.randint(0, 4))]
    chance.shuffle(written)
    clauses, lines = [set(each) for each in written], []

    def delete(victim):
        lines.append(["d", *chance.sample(sorted(victim), len(victim)), *list(victim)[:1]])
        fixed = propagated(clauses, ())
        if fixed is not None and victim in clauses and sum(-each not in fixed for each in victim) > 1:
            clauses.remove(victim)

    for _ in range(80):
        if propagated(clauses, ()) is None:
            break
        if chance.random() < 0.08:
            delete(chance.choice(clauses) if chance.random() < 0.9 else set(clause(every, (0, 1, 2))))
            continue
        lemma = clause(every, (1, 2, 2, 2, 3))
        if chance.random() < mistakes or is_rup(clauses, lemma) or is_rat(clauses, lemma):
            lines.append(lemma)
            clauses.append(set(lemma))
            if chance.random() < 0.3:  # the proof then has to go through new variables
                new = chance.choice(every[variables:])
                halves = [new, *lemma[:1]], [-new, *lemma[1:]]
                if is_rat(clauses, halves[0]) and is_rat([*clauses, set(halves[0])], halves[1]):
                    lines += halves
                    clauses += map(set, halves)
                    delete(set(lemma))
    proof = tuple(" ".join(map(str, [*line, 0])) for line in [*lines, []])
    return Formula(variables, written), proof, propagated(clauses, ()) is None


def check_lrat(formula, text):
    """Asserts that the text refutes the formula, with no idle hint. Returns whether it needs RAT."""
    clauses, last, used_rat = dict(enumerate(map(set, formula.clauses), 1)), len(formula.clauses), False

    def refutes(false, hints):
        for hint in hints:
            if not (left := clauses[hint] - false):
                return True
            (unit,) = left
            assert -unit not in false
            false = false | {-unit}
        return any(-literal in false for literal in false)

    for line in text.decode().splitlines():
        number, *words, zero = line.split()
        assert zero == "0"
        if words[0] == "d":
            for word in words[1:]:
                del clauses[int(word)]
            continue
        assert int(number) > last
        last, numbers = int(number), list(map(int, words))
        lemma, hints = numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]
        if not refutes(set(lemma), itertools.takewhile(lambda hint: hint > 0, hints)):
            used_rat = True
            for partner, clause in clauses.items():
                if -lemma[0] in clause:
                    own = itertools.takewhile(lambda hint: hint > 0, hints[hints.index(-partner) + 1 :])
                    assert refutes(set(lemma) | (clause - {-lemma[0]}), own)
        if not lemma:
            return used_rat
        clauses[last] = set(lemma)
    raise AssertionError("there is no empty clause")
