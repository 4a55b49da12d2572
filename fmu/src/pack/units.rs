//! Units as exponents of the SI base units, so that a host can check its connections.

pub(super) const BASES: [&str; 8] = ["kg", "m", "s", "A", "K", "mol", "cd", "rad"];

/// Each symbol's factor, and its meaning in other units.
const DERIVED: [(&str, f64, &str); 13] = [
    ("N", 1.0, "kg.m/s2"),
    ("Pa", 1.0, "N/m2"),
    ("J", 1.0, "N.m"),
    ("W", 1.0, "J/s"),
    ("V", 1.0, "W/A"),
    ("Hz", 1.0, "1/s"),
    ("g", 1e-3, "kg"),
    ("l", 1e-3, "m3"),
    ("L", 1e-3, "m3"),
    ("bar", 1e5, "Pa"),
    ("min", 60.0, "s"),
    ("h", 3600.0, "s"),
    ("deg", std::f64::consts::PI / 180.0, "rad"),
];
const PREFIXES: [(char, f64); 7] =
    [('G', 1e9), ('M', 1e6), ('k', 1e3), ('c', 1e-2), ('m', 1e-3), ('u', 1e-6), ('µ', 1e-6)];
const MOST_LETTERS: usize = 64;

/// A value in this unit is `factor × value + offset` in the base units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    pub exponents: [i32; BASES.len()],
    pub factor: f64,
    pub offset: f64,
}

impl Unit {
    const ONE: Self = Self { exponents: [0; _], factor: 1.0, offset: 0.0 };

    /// Reads the likes of `W/(m2.K)` and `kg*m^-3`. None for a unit that it does not know.
    pub fn parse(text: &str) -> Option<Self> {
        if matches!(text, "degC" | "°C") {
            return Some(Self { offset: 273.15, ..Self::parse("K")? });
        }
        let mut rest = Some(text.trim()).filter(|text| text.len() <= MOST_LETTERS)?;
        product(&mut rest).filter(|unit| rest.is_empty() && unit.factor.is_normal())
    }

    fn times(mut self, other: Self, power: i32) -> Option<Self> {
        for (own, other) in self.exponents.iter_mut().zip(other.exponents) {
            *own = own.checked_add(other.checked_mul(power)?)?;
        }
        Some(Self { factor: self.factor * other.factor.powi(power), ..self })
    }
}

fn product(rest: &mut &str) -> Option<Unit> {
    let (mut unit, mut sign) = (Unit::ONE, 1);
    loop {
        let base = if let Some(inner) = rest.strip_prefix('(') {
            *rest = inner;
            let base = product(rest)?;
            *rest = rest.strip_prefix(')')?;
            base
        } else if let Some(after) = rest.strip_prefix('1') {
            *rest = after;
            Unit::ONE
        } else {
            symbol(take(rest, char::is_alphabetic))?
        };
        let power = match take(rest, |c| c.is_ascii_digit() || "^-²³".contains(c)) {
            "" => 1,
            _ if base == Unit::ONE => return None,
            "²" => 2,
            "³" => 3,
            digits => digits.trim_start_matches('^').parse::<i8>().ok()?,
        };
        unit = unit.times(base, sign * i32::from(power))?;
        sign = match take(rest, |c| "./*· ".contains(c)).trim() {
            "/" => -1,
            _ if rest.is_empty() || rest.starts_with(')') => return Some(unit),
            // `W/m2.K` could be read two ways.
            _ if sign < 0 => return None,
            _ => 1,
        };
    }
}

fn take<'a>(rest: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
    taken
}

fn symbol(name: &str) -> Option<Unit> {
    let scaled = |unit: Unit, by: f64| Unit { factor: by * unit.factor, ..unit };
    let plain = |name: &str| {
        if BASES.contains(&name) {
            return Some(Unit {
                exponents: BASES.map(|base| i32::from(base == name)),
                ..Unit::ONE
            });
        }
        let (_, factor, meaning) = DERIVED.iter().find(|(known, ..)| *known == name)?;
        Some(scaled(Unit::parse(meaning)?, *factor))
    };
    let prefixed = |&(prefix, by)| Some(scaled(plain(name.strip_prefix::<char>(prefix)?)?, by));
    plain(name).or_else(|| PREFIXES.iter().find_map(prefixed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_reduce_to_their_bases() {
        let read = |text| Unit::parse(text).map(|unit| (unit.exponents, unit.factor));
        let transfer = Some(([1, 0, -3, 0, -1, 0, 0, 0], 1.0));
        for text in ["W/(m2.K)", "W/m^2/K", "W m-2 K-1", "W / (m² * K)"] {
            assert_eq!(read(text), transfer, "{text}");
        }
        assert_eq!(read("kPa"), Some(([1, -1, -2, 0, 0, 0, 0, 0], 1e3)));
        assert_eq!(read("1/min"), Some(([0, 0, -1, 0, 0, 0, 0, 0], 1.0 / 60.0)));
        for text in ["", "furlong", "W/m2.K", "(m", "m)", "10", "%", "m^999"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
