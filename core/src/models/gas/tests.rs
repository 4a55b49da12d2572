//! What only the `Zone` trait shows. The physics is tested through the binary.

use super::*;
use crate::algebra::Vector;
use crate::error::{Located, Origin};
use crate::models::material::Gas;
use crate::models::settings::{FaceGradient, Smoothing};
use crate::state::State;
use crate::value::{Expression, FeedId, Surroundings, Value, ValueSource};
use crate::zone::{Heat, Initial};
use approx::assert_relative_eq;

fn value(components: &[&str]) -> Value {
    let source =
        ValueSource::Expressions(components.iter().map(|text| Expression::of(text)).collect());
    Value { source, origin: Origin::default() }
}

fn fed(feed: FeedId, quantity: Quantity) -> Value {
    Value { source: ValueSource::Fed { feed, width: quantity.width() }, origin: Origin::default() }
}

const WALL: FluidBoundary =
    FluidBoundary::Wall { slips: false, velocity: None, heat: Heat::Adiabatic };

#[derive(Default)]
struct Bench {
    surroundings: Surroundings,
    workers: Workers,
    time: f64,
    viscosity: f64,
}

impl Bench {
    fn context(&self) -> Context<'_> {
        Context { time: self.time, surroundings: &self.surroundings, workers: &self.workers }
    }

    /// Gas at rest, whose density is its pressure.
    fn zone(&self, mesh: Mesh, pressure: &str, boundaries: Vec<FluidBoundary>) -> Box<dyn Zone> {
        let settings = GasSettings {
            gas: Gas { gamma: 1.4, gas_constant: 1.0, viscosity: self.viscosity, prandtl: 0.7 },
            mixture: None,
            is_cabaret: false,
            smoothing: Smoothing::Adaptive,
            gradient: FaceGradient::Points,
            alpha: 0.5,
            schmidt: 0.3,
            courant: None,
        };
        let (origin, given) = (Origin::default(), Some(value(&[pressure])));
        let setup = Setup {
            mesh,
            boundaries: boundaries
                .into_iter()
                .map(|value| Located { value, origin: origin.clone() })
                .collect(),
            initial: &Initial { pressure: given.clone(), density: given, ..Initial::default() },
            sources: &[],
            physics: &Default::default(),
            gravity: Vector::zero(),
            steady: false,
            surroundings: &self.surroundings,
            origin: &origin,
        };
        // Naming no third dimension saves a minute of building.
        let mut zone: Box<dyn Zone> = match setup.mesh.dim {
            1 => Box::new(GasZone::<1, 3>::new(&settings, setup).unwrap()),
            _ => Box::new(GasZone::<2, 4>::new(&settings, setup).unwrap()),
        };
        zone.start(self.context()).unwrap();
        zone
    }

    /// A distorted box with every kind of flux on some side.
    fn busy_zone(&mut self) -> Box<dyn Zone> {
        self.viscosity = 0.01;
        let heat = Heat::Temperature(value(&["1.5 + t"]));
        let boundaries = vec![
            FluidBoundary::Wall { slips: false, velocity: Some(value(&["0.2 * t", "0.3"])), heat },
            FluidBoundary::Open {
                velocity: None,
                pressure: Some(value(&["1 - t / 4"])),
                temperature: None,
            },
            FluidBoundary::Wall { slips: true, velocity: None, heat: Heat::Flux(value(&["x"])) },
            WALL,
        ];
        let mesh = Mesh::test_box(&[0.0; 2], &[1.0; 2], &[13, 11]).distorted(0.2, 3);
        self.zone(mesh, "if(x + y < 0.8, 5, 1)", boundaries)
    }

    fn step(&mut self, zone: &mut dyn Zone) -> f64 {
        let dt = zone.stable_step();
        zone.step(self.context(), dt).unwrap();
        self.time += dt;
        dt
    }
}

fn sampled(zone: &dyn Zone, field: Field) -> Vec<f64> {
    let mut out = vec![0.0; zone.mesh().sites() * field.width()];
    zone.sample(field, 0..zone.mesh().sites(), &mut out);
    out
}

fn read(zone: &dyn Zone, quantity: Quantity, patch: usize) -> Vec<f64> {
    let mut out = vec![0.0; zone.mesh().patches[patch].faces.len() * quantity.width()];
    zone.read(quantity, patch, &mut out);
    out
}

fn total(zone: &dyn Zone, field: Field) -> f64 {
    sampled(zone, field).iter().zip(&zone.mesh().geometry.cell_volume).map(|(f, v)| f * v).sum()
}

fn everything(zone: &dyn Zone) -> Vec<f64> {
    let fields = zone.fields().iter().flat_map(|&field| sampled(zone, field));
    let on =
        |patch| zone.quantities().iter().flat_map(move |&quantity| read(zone, quantity, patch));
    fields.chain((0..zone.mesh().patches.len()).flat_map(on)).chain([zone.stable_step()]).collect()
}

#[test]
fn a_restored_zone_repeats_itself_bit_for_bit() {
    let mut bench = Bench::default();
    let (mut zone, mut fresh, mut state) = (bench.busy_zone(), bench.busy_zone(), State::default());
    (0..10).for_each(|_| _ = bench.step(&mut *zone));
    state.record(|writer| zone.save(writer));
    let time = bench.time;
    let mut carry_on = |zone: &mut dyn Zone| {
        let before = everything(zone);
        bench.time = time;
        (0..10).for_each(|_| _ = bench.step(zone));
        [before, everything(zone)]
    };
    let first = carry_on(&mut *zone);
    for zone in [&mut zone, &mut fresh] {
        zone.restore(&state.reader()).unwrap();
        assert!(carry_on(&mut **zone) == first);
    }
}

#[test]
fn the_fluxes_that_are_read_balance_the_contents() {
    let mut bench = Bench::default();
    let mut zone = bench.busy_zone();
    let (mut mass, mut energy) = (total(&*zone, Field::Density), total(&*zone, Field::Energy));
    for _ in 0..100 {
        let dt = bench.step(&mut *zone);
        for (patch, faces) in
            zone.mesh().patches.iter().map(|patch| patch.faces.clone()).enumerate()
        {
            let [all, masses, heats] = [Quantity::GasFlux, Quantity::MassFlux, Quantity::HeatFlux]
                .map(|q| read(&*zone, q, patch));
            for (place, face) in faces.enumerate() {
                mass -= dt * zone.mesh().area(face) * masses[place];
                // Only the first patch does work.
                let flux = if patch == 0 { all[5 * place + 4] } else { heats[place] };
                energy -= dt * zone.mesh().area(face) * flux;
            }
        }
    }
    assert_relative_eq!(mass, total(&*zone, Field::Density), max_relative = 1e-13);
    assert_relative_eq!(energy, total(&*zone, Field::Energy), max_relative = 1e-13);
}

#[test]
fn a_shock_crosses_between_joined_zones_as_if_they_were_one() {
    let mut bench = Bench::default();
    let [ahead, behind, flux] = [6, 6, 5].map(|len| bench.surroundings.add_feed(len));
    let joined =
        |beyond, flux| FluidBoundary::Joined { beyond: fed(beyond, Quantity::GasState), flux };
    let tube = |from: f64, to: f64, boundaries| {
        let mesh = Mesh::test_box(&[from], &[to], &[(200.0 * (to - from)) as usize]);
        bench.zone(mesh, "if(x < 0.3, 4, 1)", boundaries)
    };
    let mut whole = tube(0.0, 1.0, vec![WALL, WALL]);
    let mut leader = tube(0.0, 0.5, vec![WALL, joined(ahead, None)]);
    let mut follower =
        tube(0.5, 1.0, vec![joined(behind, Some(fed(flux, Quantity::GasFlux))), WALL]);
    while bench.time < 0.3 {
        let dt = whole.stable_step();
        bench.surroundings.feed_mut(ahead).end = read(&*follower, Quantity::GasState, 0);
        leader.step(bench.context(), dt).unwrap();
        bench.surroundings.feed_mut(behind).end = read(&*leader, Quantity::GasState, 1);
        bench.surroundings.feed_mut(flux).end = read(&*leader, Quantity::GasFlux, 1);
        follower.step(bench.context(), dt).unwrap();
        bench.step(&mut *whole);
    }
    for field in [Field::Density, Field::Energy] {
        let sum = total(&*leader, field) + total(&*follower, field);
        assert_relative_eq!(sum, total(&*whole, field), max_relative = 1e-13);
        let parts = [&sampled(&*leader, field)[..100], &sampled(&*follower, field)[..100]].concat();
        let apart = parts.iter().zip(sampled(&*whole, field)).map(|(a, b)| (a / b - 1.0).abs());
        assert!(apart.sum::<f64>() / 200.0 < 1e-3);
    }
}

#[test]
fn traction_falls_by_the_impedance_as_a_wall_retreats() {
    let retreating = FluidBoundary::Wall {
        slips: true,
        velocity: Some(value(&["1e-6"])),
        heat: Heat::Adiabatic,
    };
    let zone =
        Bench::default().zone(Mesh::test_box(&[0.0], &[1.0], &[4]), "2", vec![WALL, retreating]);
    assert_eq!(read(&*zone, Quantity::Traction, 0), [-2.0, 0.0, 0.0]);
    let fall = (2.0 - read(&*zone, Quantity::Traction, 1)[0]) / 1e-6;
    assert_relative_eq!(fall, 2.0 * 1.4f64.sqrt(), max_relative = 1e-5);
    assert_relative_eq!(fall, read(&*zone, Quantity::Impedance, 1)[0], max_relative = 1e-5);
}
