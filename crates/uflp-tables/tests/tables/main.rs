//! Tables as people save them.

mod accounts;
mod columns;
mod files;
mod folder;
mod geography;
mod layers;
mod numbers;
mod oddities;
mod pairs;
mod pairs_alone;
mod places;
mod properties;
mod settings;
mod workbooks;
