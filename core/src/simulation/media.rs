//! What the parts need to know of each fluid model.

use crate::case::FluidModel;
use crate::parts::Medium;

/// `treats_physics` is the model's own answer.
pub(super) fn medium(model: &FluidModel, treats_physics: bool, steady: bool) -> Medium {
    let medium = match model {
        FluidModel::Qgd(settings) => {
            Medium { takes_exchange: true, ..Medium::of_gas(&settings.gas) }
        }
        FluidModel::Qhd(settings) if !treats_physics => Medium {
            takes_exchange: true,
            force_lead: 1.0,
            flows_lead: true,
            ..Medium::of_liquid(&settings.liquid)
        },
        FluidModel::Qhd(settings) => Medium::of_liquid(&settings.liquid),
        FluidModel::CabaretLiquid(settings) => Medium::of_liquid(&settings.liquid),
    };
    Medium { treats_physics, iterates: treats_physics && steady, ..medium }
}
