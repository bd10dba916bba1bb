//! The classes of roads and barriers: who may pass where no tag says otherwise, and how fast.

/// A value of `highway`, or `ferry`.
pub(super) struct Class {
    pub name: &'static str,
    /// Whether it is open, and its km/h: by car, by bike and on foot.
    pub is_open: [bool; 3],
    pub speeds: [f64; 3],
}

const ALL: [bool; 3] = [true; 3];
const CAR: [bool; 3] = [true, false, false];
const NO_CAR: [bool; 3] = [false, true, true];
const FOOT: [bool; 3] = [false, false, true];
const NOBODY: [bool; 3] = [false; 3];

const BIKE_SPEED: f64 = 15.0;
pub(super) const WALKING_SPEED: f64 = 5.0;
/// On the straight line between a place and its road.
pub(super) const OFF_ROAD_SPEEDS: [f64; 3] = [15.0, 10.0, WALKING_SPEED];

const fn class(name: &'static str, is_open: [bool; 3], car_speed: f64) -> Class {
    Class { name, is_open, speeds: [car_speed, BIKE_SPEED, WALKING_SPEED] }
}

/// Access follows the wiki's worldwide defaults, except that walkers may use cycleways and bridleways, as in most countries,
/// and that cars keep off tracks. docs/roads.md has the same table.
pub(super) static CLASSES: [Class; 27] = [
    class("motorway", CAR, 100.0),
    class("motorway_link", CAR, 60.0),
    class("trunk", ALL, 80.0),
    class("trunk_link", ALL, 50.0),
    class("primary", ALL, 60.0),
    class("primary_link", ALL, 40.0),
    class("secondary", ALL, 50.0),
    class("secondary_link", ALL, 40.0),
    class("tertiary", ALL, 40.0),
    class("tertiary_link", ALL, 30.0),
    class("unclassified", ALL, 30.0),
    class("residential", ALL, 30.0),
    class("road", ALL, 30.0),
    class("service", ALL, 15.0),
    Class { name: "living_street", is_open: ALL, speeds: [10.0, 10.0, WALKING_SPEED] },
    Class { name: "track", is_open: NO_CAR, speeds: [15.0, 10.0, WALKING_SPEED] },
    Class { name: "path", is_open: NO_CAR, speeds: [10.0, 10.0, WALKING_SPEED] },
    class("cycleway", NO_CAR, 10.0),
    Class { name: "footway", is_open: FOOT, speeds: [10.0, 10.0, WALKING_SPEED] },
    Class { name: "pedestrian", is_open: FOOT, speeds: [10.0, 10.0, WALKING_SPEED] },
    Class { name: "bridleway", is_open: FOOT, speeds: [10.0, 10.0, WALKING_SPEED] },
    Class { name: "corridor", is_open: FOOT, speeds: [10.0, 10.0, WALKING_SPEED] },
    Class { name: "platform", is_open: FOOT, speeds: [10.0, 10.0, WALKING_SPEED] },
    Class { name: "steps", is_open: FOOT, speeds: [2.5; 3] },
    Class { name: "elevator", is_open: FOOT, speeds: [2.5; 3] },
    class("busway", NOBODY, 30.0),
    Class { name: "ferry", is_open: ALL, speeds: [15.0; 3] },
];

/// Who gets past a value of `barrier` on a node.
pub(super) fn passes_barrier(barrier: &str) -> [bool; 3] {
    match barrier {
        "no" | "entrance" | "gate" | "lift_gate" | "swing_gate" | "sliding_gate" | "sliding_beam" | "bump_gate"
        | "hampshire_gate" | "toll_booth" | "border_control" | "checkpoint" | "cattle_grid" | "height_restrictor"
        | "sally_port" | "arch" | "coupure" | "kerb" => ALL,
        "stile" | "horse_stile" | "kissing_gate" | "turnstile" | "full-height_turnstile" => FOOT,
        "wall" | "fence" | "hedge" | "ditch" | "retaining_wall" | "city_wall" => NOBODY,
        // Bollards, blocks, chains and the like.
        _ => NO_CAR,
    }
}
