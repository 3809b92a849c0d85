"""The arithmetic of x -> (a x + c) mod m: jumps, the exact period and the spectral test."""

import itertools
import math
from fractions import Fraction
from functools import lru_cache

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # as Miller-Rabin bases, exact far past 2^64
_HERMITE = {2: 4 / 3, 3: 2, 4: 4, 5: 8, 6: 64 / 3}  # Hermite's constant to the power of the dimension
_LONGEST_LEAD_IN = 64  # steps before any sequence with m <= 2^64 is on its cycle
_LOVASZ = Fraction(99, 100)  # nearer 1 gives a shorter basis, in more steps


def jump(a: int, c: int, m: int, x: int, steps: int) -> int:
    """The state so many steps after x: a^n x + c (a^n - 1) / (a - 1), modulo m."""
    if a == 1:
        return (x + c * steps) % m
    power = pow(a, steps, m * (a - 1))  # the wider modulus keeps the geometric sum divisible
    return (power * x + c * ((power - 1) // (a - 1))) % m


@lru_cache(maxsize=64)
def period(a: int, c: int, m: int, seed: int) -> int:
    """The length of the cycle that the sequence from `seed` falls into.

    It divides m phi(m), with Euler's phi. So every prime that is not needed to come back is taken out of that.
    """
    x = jump(a, c, m, seed, _LONGEST_LEAD_IN)
    primes = _prime_factors(m)
    length = m * m // math.prod(primes) * math.prod(p - 1 for p in primes)
    for prime in primes.union(*(_prime_factors(p - 1) for p in primes)):
        while length % prime == 0 and jump(a, c, m, x, length // prime) == x:
            length //= prime
    return length


@lru_cache(maxsize=64)
def lattice_merit(a: int, c: int, m: int, seed: int) -> tuple[tuple[int, float], ...]:
    """The spectral test: in each dimension, the shortest vector of the dual lattice over the longest possible."""
    x = jump(a, c, m, seed, _LONGEST_LEAD_IN)
    modulus = m // math.gcd(m, (a * x + c - x) % m)  # the states keep to one residue class of the common factor
    merits = []
    for size, hermite in _HERMITE.items():
        basis = [[modulus] + [0] * (size - 1)]
        basis += [[-pow(a, k, modulus)] + [int(j == k) for j in range(1, size)] for k in range(1, size)]
        longest_possible = (hermite**0.5 * modulus) ** (1 / size)
        merits.append((size, _shortest(_reduced(basis)) / longest_possible))
    return tuple(merits)


def _dot(u: list[int], v: list[int]) -> int:
    return sum(x * y for x, y in zip(u, v, strict=True))


def _reduced(basis: list[list[int]]) -> list[list[int]]:
    """Lenstra-Lenstra-Lovasz reduction, in exact arithmetic.

    `mu` holds the Gram-Schmidt coefficients, and `norms` the squared lengths of the orthogonalised vectors.
    """
    size = len(basis)
    k = 1
    mu = [[Fraction(0)] * size for _ in range(size)]
    norms = [Fraction(0)] * size
    while k < size:
        for i in (k - 1, k):
            for j in range(i):
                explained = sum(mu[i][t] * mu[j][t] * norms[t] for t in range(j))
                mu[i][j] = (_dot(basis[i], basis[j]) - explained) / norms[j]
            norms[i] = Fraction(_dot(basis[i], basis[i])) - sum(mu[i][t] ** 2 * norms[t] for t in range(i))
        for j in reversed(range(k)):
            if times := round(mu[k][j]):
                basis[k] = [x - times * y for x, y in zip(basis[k], basis[j], strict=True)]
                mu[k][:j] = [mu[k][t] - times * mu[j][t] for t in range(j)]
                mu[k][j] -= times
        if norms[k] >= (_LOVASZ - mu[k][k - 1] ** 2) * norms[k - 1]:
            k += 1
        else:
            basis[k - 1], basis[k] = basis[k], basis[k - 1]
            k = max(k - 1, 1)
    return basis


def _shortest(basis: list[list[int]]) -> float:
    """In so few dimensions, the shortest vector is a sum or difference of well-reduced basis vectors."""
    columns = [list(column) for column in zip(*basis, strict=True)]
    signs = (list(choice) for choice in itertools.product((-1, 0, 1), repeat=len(basis)) if any(choice))
    return math.sqrt(min(sum(_dot(choice, column) ** 2 for column in columns) for choice in signs))


def _prime_factors(n: int) -> set[int]:
    if n == 1:
        return set()
    factor = next((prime for prime in _SMALL_PRIMES if n % prime == 0), None)
    if factor == n or (factor is None and _is_prime(n)):
        return {n}
    factor = factor or _some_factor(n)
    return _prime_factors(factor) | _prime_factors(n // factor)


def _is_prime(n: int) -> bool:
    """The Miller-Rabin test, for an n that none of the small primes divides."""
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    odd = (n - 1) >> twos
    return all(
        pow(base, odd, n) == 1 or any(pow(base, odd << k, n) == n - 1 for k in range(twos)) for base in _SMALL_PRIMES
    )


def _some_factor(n: int) -> int:
    """Pollard's rho method."""
    shift = 0
    factor = n
    while factor == n:  # both walks met modulo n itself, so try another polynomial
        shift += 1
        slow = fast = 2
        factor = 1
        while factor == 1:
            slow = (slow * slow + shift) % n
            fast = ((fast * fast + shift) ** 2 + shift) % n
            factor = math.gcd(slow - fast, n)
    return factor
