"""Trade studies in parallel Numba."""

import numba
import numpy as np

from bench.peers.average import Arrays, flightline

# The benchmark's six addresses, as the bits of a product of their factors.
MFHBMA, TROUBLESHOOT, RATE, SHOP, CND, CREW = (1 << bit for bit in range(6))
BLOCK = 256


@numba.njit(fastmath=True, error_model="numpy")
def collapse(a: Arrays, masks: tuple[np.ndarray, ...]) -> tuple[np.ndarray, ...]:
    """Each sum as a coefficient for each product; each subsystem's downtime as five terms."""
    m_mfhbma, m_troubleshoot, m_rate, m_shop, m_cnd, m_crew = masks
    sums = np.zeros((4, 64))
    terms, products = np.zeros((len(a.mfhbma), 5)), np.zeros((len(a.mfhbma), 5), np.uint8)
    for s in range(len(a.mfhbma)):
        rate, own = 1 / a.mfhbma[s], MFHBMA * m_mfhbma[s]
        fixed = scaled = 0.0
        for lru in range(a.first_lru[s], a.first_lru[s + 1]):
            product = own | RATE * m_rate[lru] | SHOP * m_shop[lru]
            for event in range(3):
                p = rate * a.p_shop[lru, event]
                fixed, scaled = (fixed, scaled + p) if m_rate[lru] else (fixed + p, scaled)
                sums[1, product] += p * a.shop_hours[lru, event]
                sums[3, product] += p * a.shop_hours[lru, event] * a.shop_crew[lru, event]
        cnd, minor = rate * a.p_cnd[s], rate * a.p_minor[s]
        h, c = a.line_hours[s], a.line_crew[s]
        longer, larger, alarms = TROUBLESHOOT * m_troubleshoot[s], CREW * m_crew[s], CND * m_cnd[s]
        per_rate = rate / (fixed + scaled + cnd + minor)
        for r, product in ((fixed, own), (scaled, own | RATE)):
            sums[0, product] += r * per_rate
            sums[2, product] += r * (h[0] * c[0] + h[3] * c[3])
            sums[2, product | longer] += r * h[1] * c[1]
            sums[2, product | larger] += r * h[2] * c[2]
        sums[0, own] += minor * per_rate
        sums[0, own | alarms] += cnd * per_rate
        sums[2, own] += minor * (h[0] * c[0] + h[5] * c[5] + h[6] * c[6])
        sums[2, own | longer] += minor * h[1] * c[1]
        sums[2, own | alarms] += cnd * (h[0] * c[0] + h[4] * c[4])
        exchange = h[0] + h[2] + h[3]
        terms[s] = (
            fixed * exchange + minor * (h[0] + h[5] + h[6]),
            (fixed + minor) * h[1],
            cnd * (h[0] + h[4]),
            scaled * exchange,
            scaled * h[1],
        )
        for place, product in enumerate((0, longer, alarms, RATE, RATE | longer)):
            products[s, place] = own | product
            sums[1, own | product] += terms[s, place]
    return sums, terms, products


@numba.njit(parallel=True, fastmath=True, error_model="numpy")
def sweep_collapsed(a: Arrays, masks: tuple[np.ndarray, ...], factors: np.ndarray) -> np.ndarray:
    """Collapsed sums, and availability's exact product vectorised across a block of variants."""
    sums, terms, products = collapse(a, masks)
    out = np.empty((6, len(factors)))
    for block in numba.prange((len(factors) + BLOCK - 1) // BLOCK):
        first = block * BLOCK
        count = min(BLOCK, len(factors) - first)
        values = np.ones((64, BLOCK))
        for bit in range(6):
            factor = factors[first : first + count, bit].copy()
            factor = 1 / factor if bit == 0 else factor
            for lower in range(1 << bit):
                for v in range(count):
                    values[lower | 1 << bit, v] = values[lower, v] * factor[v]
        totals, divisor = np.zeros((4, BLOCK)), np.ones(BLOCK)
        for figure in range(4):
            for product in np.flatnonzero(sums[figure]):
                for v in range(BLOCK):
                    totals[figure, v] += 1e3 * sums[figure, product] * values[product, v]
        for s in range(len(terms)):
            t, p = terms[s], products[s]
            t0, t1, t2, t3, t4 = t[0], t[1], t[2], t[3], t[4]
            p0, p1, p2, p3, p4 = p[0], p[1], p[2], p[3], p[4]
            if t3 == 0 and t4 == 0:
                for v in range(BLOCK):
                    divisor[v] *= 1 + t0 * values[p0, v] + t1 * values[p1, v] + t2 * values[p2, v]
            else:
                for v in range(BLOCK):
                    x = t0 * values[p0, v] + t1 * values[p1, v] + t2 * values[p2, v]
                    divisor[v] *= 1 + x + t3 * values[p3, v] + t4 * values[p4, v]
        for v in range(count):
            out[0, first + v], out[1, first + v] = totals[0, v], totals[1, v]
            out[3, first + v], out[4, first + v] = totals[2, v], totals[3, v]
            out[2, first + v], out[5, first + v] = totals[2, v] + totals[3, v], 1 / divisor[v]
    return out


@numba.njit(parallel=True, fastmath=True, error_model="numpy")
def uncertainty_numba(a: Arrays, cv: float, samples: int) -> np.ndarray:
    """Every MFHBMA, LRU rate and shop time varies on its own, lognormally."""
    sigma = np.sqrt(np.log1p(cv * cv))
    mu = -sigma * sigma / 2
    out = np.empty((samples, 6))
    for sample in numba.prange(samples):
        actions = mttr = line = shop = 0.0
        divisor = 1.0
        for s in range(len(a.mfhbma)):
            typed = removal = shop_hours = shop_mmh = 0.0
            for lru in range(a.first_lru[s], a.first_lru[s + 1]):
                more = np.random.lognormal(mu, sigma)
                for event in range(3):
                    p = a.p_shop[lru, event]
                    hours = more * p * a.shop_hours[lru, event] * np.random.lognormal(mu, sigma)
                    typed, removal = typed + p, removal + more * p
                    shop_hours += hours
                    shop_mmh += hours * a.shop_crew[lru, event]
            down, line_mmh = flightline(a, s, removal, a.p_cnd[s], a.p_minor[s], 1.0, 1.0)
            rate, others = (
                1 / (a.mfhbma[s] * np.random.lognormal(mu, sigma)),
                a.p_cnd[s] + a.p_minor[s],
            )
            actions += rate * (removal + others) / (typed + others)
            mttr += rate * (down + shop_hours)
            line += rate * line_mmh
            shop += rate * shop_mmh
            divisor *= 1 + rate * down
        out[sample] = (
            1e3 * actions,
            1e3 * mttr,
            1e3 * (line + shop),
            1e3 * line,
            1e3 * shop,
            1 / divisor,
        )
    return out
