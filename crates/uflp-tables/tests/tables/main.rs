//! Tables as people save them.

mod accounts;
mod columns;
mod doubts;
mod false_systems;
mod files;
mod folder;
mod geography;
mod gis_files;
mod layers;
mod numbers;
mod oddities;
mod pairs;
mod pairs_alone;
mod places;
mod properties;
mod roads;
mod settings;
mod several_tables;
mod systems;
mod units;
mod workbooks;
