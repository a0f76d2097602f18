"""The criteria of SudocAD (§3.3.2) that differ from the audit's. Its language criterion is `language`."""

from collections import defaultdict
from collections.abc import Sequence

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.denominations import compare_denominations
from sudocqual.criteria.definitions import Criterion, Finding, Profile, computed, criterion
from sudocqual.criteria.domain import Sigma, Weights, dewey_sigma, main_domains
from sudocqual.model import Reference
from sudocqual.text.years import one_date, span

_DOMAIN_VALUES = ("strong", "intermediate", "weak")


@criterion("denomination", values=["same", "close", "distant"], against=["dissimilar"], reads=["name", "variantName"])
def denomination(x: Profile, y: Profile) -> Finding:
    alike, forms = x.settings.sudocad_like_name, y.reference.name_forms
    grade, form = max((compare_denominations(a, b, alike), b) for a in x.reference.names for b in forms)
    if grade == Grade.DIFFERENT:
        return Finding("dissimilar", f"the name is unlike “{form}”")
    relation = {Grade.SAME: "is the same as", Grade.CLOSE: "is close to", Grade.DISTANT: "is distant from"}[grade]
    return Finding(grade.name.lower(), f"the name {relation} “{form}”")


@criterion(
    "date",
    values=["strong", "intermediate", "weak"],
    against=["without"],
    reads=["publicationDate", "activePeriod", "birth", "death"],
)
def date(x: Profile, y: Profile) -> Finding | None:
    """Of a span of years, the end most favourable to the link counts."""
    published, period = span(x["publicationDate"]), y["activePeriod"]
    birth, death = one_date(y["birth"]), one_date(y["death"])
    if published is None or not (birth or death or period):
        return None
    first_age, life_length = x.settings.sudocad_publishing_age, x.settings.sudocad_life_length
    born = birth.low if birth else None
    died = death.high if death else None
    if death and not birth:
        born = death.low - life_length
    if birth and not death:
        died = birth.high + life_length
    if born is not None and published.high < born + first_age:
        return Finding("without", f"the person was not yet {first_age} {published.when}")
    fitting = []
    if died is not None and published.low <= died:
        fitting.append("life")
    if period and published.gap(period) <= x.settings.sudocad_period_margin:
        fitting.append(f"period of publication ({period})")
    if not fitting:
        return Finding("weak", f"{published} is possible, but not within what is known of the person")
    value = "strong" if len(fitting) == 2 else "intermediate"
    return Finding(value, f"{published} is within the person's {' and '.join(fitting)}")


@computed("domainProfile", reads=["domain"])
def domain_profile(references: Sequence[Reference]) -> Weights:
    """Each document counts for one, shared among its domains."""
    weights: dict[str, float] = defaultdict(float)
    for reference in references:
        domains = set(reference.attributes.get("domain", ()))
        for domain in domains:
            weights[domain] += 1 / len(domains)
    return tuple((domain, weight / sum(weights.values())) for domain, weight in sorted(weights.items()))


def mean_domain_criterion(sigma: Sigma) -> Criterion:
    def compare(x: Profile, y: Profile) -> Finding | None:
        of_x, of_y = x["domainProfile"], y["domainProfile"]
        if not of_x or not of_y:
            return None
        mean = round(sum(p * q * sigma(a, b) for a, p in of_x for b, q in of_y), 9)
        settings = x.settings
        limits = (settings.sudocad_strong_domain, settings.sudocad_intermediate_domain, settings.sudocad_weak_domain)
        value = next((value for value, above in zip(_DOMAIN_VALUES, limits, strict=True) if mean > above), "without")
        likeness = "no" if value == "without" else value
        return Finding(
            value, f"the field ({main_domains(of_x)}) has {likeness} likeness to the person's ({main_domains(of_y)})"
        )

    return Criterion("meanDomain", ("domainProfile",), _DOMAIN_VALUES, ("without",), compare)


mean_domain = mean_domain_criterion(dewey_sigma)
