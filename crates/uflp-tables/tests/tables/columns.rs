use uflp_tables::{ErrorKind, PairFile};

use crate::folder::Folder;

#[test]
fn row_numbers_yield_to_real_ids() {
    let pairs = "from,to,km\nA,2,5\nA,1,7\n";
    let folder = |header: &str| {
        Folder::new("id,cost\nA,1\n", format!("{header},demand\n1,2,1\n2,1,10\n")).pairs(PairFile::Distances, pairs)
    };
    for header in [",Store No", ",store_nbr", ",outlet", ",Customer Num", "fid,store_no", "Unnamed: 0,Pharmacy No"] {
        assert_eq!(folder(header).load().quietly().costs(), [5.0, 70.0], "{header}");
    }
    assert_eq!(folder(",Apotheke").load().says("customers.id=").costs(), [5.0, 70.0]);
    assert_eq!(folder("fid,Staff").load().says("customers.id=").costs(), [7.0, 50.0]);
    assert_eq!(Folder::customers(",kiosk,x,y\n0,p,0,0\n1,q,0,0\n").load().customer_ids(), ["p", "q"]);
}

#[test]
fn real_row_names_are_ids() {
    for ids in [["p", "q"], ["10115", "20095"]] {
        let table = format!(",manager,demand,x,y\n{},Ann,1,0,0\n{},Bo,1,0,0\n", ids[0], ids[1]);
        assert_eq!(Folder::customers(table).load().customer_ids(), ids);
    }
    assert_eq!(Folder::customers(",Staff,x,y\n1,40,0,0\n2,50,0,0\n").load().customer_ids(), ["1", "2"]);
}

#[test]
fn a_shared_town_is_no_id() {
    let table = |first: &str| Folder::customers(format!("{first},City,x,y\n1,Berlin,0,0\n2,Berlin,0,0\n"));
    for first in ["Store No", "Pharmacy number"] {
        assert_eq!(table(first).load().customer_ids(), ["1", "2"]);
    }
    table("Staff").fails(ErrorKind::Value, &["duplicate", "--column customers.id="]);
}
