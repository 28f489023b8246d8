//! Headers declare what a coder takes, so these amounts are part of the format.

use super::Coder;

#[test]
fn declared_amounts_are_those_of_the_first_release() {
    let expected: [[u64; 10]; 3] = [
        [0, 65536, 262144, 69632, 532480, 1048582, 16409, 3404145, 731564, 2749044],
        [0, 65536, 262144, 1114112, 532480, 7340032, 26230784, 84271472, 10430888, 57434736],
        [0, 65536, 262144, 67174400, 532480, 4379901946, 4563402751, 5193785687, 28511400, 17239656812],
    ];
    let lens = [1, 1 << 20, u32::MAX as usize];
    assert_eq!(lens.map(|len| Coder::ALL.map(|coder| coder.memory(len))), expected);
}
