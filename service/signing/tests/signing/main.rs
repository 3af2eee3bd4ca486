//! Keys, key sets and signatures.

use classgate_device::{Bundle, BundleError, checksum};
use classgate_signing::{KeyError, KeySet, SignatureError, SigningKey, signers};

/// The example key of RFC 8037, appendix A.
const KEY: &str = r#"{"kty":"OKP","crv":"Ed25519","d":"nWGxne_9WmC6hEr0kuwsxERJxWl7MmkZcDusAxyuf2A",
    "x":"11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"}"#;

fn sealed(body: &[u8]) -> Vec<u8> {
    [body, &checksum(body).to_be_bytes()].concat()
}

/// A bundle with one empty bucket, for the platform `p`.
fn bundle() -> Vec<u8> {
    sealed(b"CGCB\0\x01\0\x19\0\0\0\x01\0\0\0\x14\0\0\0\x14\x01p\0")
}

fn key() -> SigningKey {
    SigningKey::from_jwk(KEY).unwrap()
}

#[test]
fn a_keys_id_is_its_thumbprint() {
    assert_eq!(key().id().to_string(), "kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k");
}

#[test]
fn a_signature_is_plain_ed25519_on_the_content() {
    let signed = key().sign(&bundle()).unwrap();
    let signature: String =
        Bundle::parse(&signed).unwrap().signatures[0][32..].iter().map(|it| format!("{it:02x}")).collect();
    // From `openssl pkeyutl -sign -rawin`.
    assert_eq!(
        signature,
        "adfbcf2e07780bb42caa9d27f3d301d90b2e0fc10c1835086c85be92f6685a1b\
         9a9c66a690c4005bf34a3713f7e56d0cfad9b79a0a13b07c9ec9cfc571bdc404"
    );
}

#[test]
fn keys_and_sets_survive_their_text_and_only_a_key_holds_the_secret() {
    let set = KeySet::from_iter([&key(), &SigningKey::generate().unwrap(), &key()]);
    assert_eq!((KeySet::from_json(&set.to_json()).as_ref(), set.ids().count()), (Ok(&set), 2));
    assert_eq!(SigningKey::from_jwk(&key().to_jwk()).unwrap().id(), key().id());
    assert!(key().to_jwk().contains("nWGxne") && !set.to_json().contains("nWGxne"));
}

#[test]
fn a_set_keeps_and_passes_over_keys_of_other_kinds() {
    let text = KeySet::add_to_json(r#"{"keys":[{"kty":"RSA","n":"AQAB"}],"note":"ours"}"#, &key()).unwrap();
    assert!(text.contains("RSA") && text.contains("ours"));
    assert_eq!(Vec::from_iter(KeySet::from_json(&text).unwrap().ids()), [key().id()]);
}

#[test]
fn rotation_works_with_either_set() {
    let (old, new) = (key(), SigningKey::generate().unwrap());
    let both = old.sign(&new.sign(&old.sign(&bundle()).unwrap()).unwrap()).unwrap();
    assert_eq!(signers(&both), Ok(vec![new.id(), old.id()]));
    for key in [&old, &new] {
        assert_eq!(KeySet::from_iter([key]).verify(&both), Ok(key.id()));
    }
    let after = KeySet::from_iter([&new]);
    assert_eq!(after.verify(&old.sign(&bundle()).unwrap()), Err(SignatureError::UnknownKey(old.id())));
    assert_eq!(after.verify(&bundle()), Err(SignatureError::Unsigned));
    assert_eq!(after.verify(b"text"), Err(SignatureError::Bundle(BundleError::NotABundle)));
}

#[test]
fn no_change_passes_even_with_the_checksum_mended() {
    let (signed, set) = (key().sign(&bundle()).unwrap(), KeySet::from_iter([&key()]));
    let changed = |position: usize| {
        let mut body = signed[..signed.len() - 4].to_vec();
        body[position] ^= 1;
        set.verify(&sealed(&body))
    };
    assert!((0..signed.len() - 4).all(|position| changed(position).is_err()));
    assert_eq!(changed(21), Err(SignatureError::Forged(key().id())));
}

#[test]
fn what_is_no_key_is_named() {
    let other = SigningKey::generate().unwrap().to_jwk();
    let other_half = other.split('"').skip_while(|&word| word != "d").nth(2).unwrap();
    for (text, error) in [
        ("key", KeyError::Json { line: 1, column: 1 }),
        ("[]", KeyError::Kind),
        (&KEY.replace("Ed25519", "X25519"), KeyError::Kind),
        (&KEY.replace("\"d\"", "\"e\""), KeyError::Member("d")),
        (&KEY.replace("11qY", ""), KeyError::Member("x")),
        (&KEY.replace("nWGxne_9WmC6hEr0kuwsxERJxWl7MmkZcDusAxyuf2A", other_half), KeyError::Halves),
    ] {
        assert_eq!(SigningKey::from_jwk(text).unwrap_err(), error);
    }
    assert_eq!(KeySet::from_json(KEY), Err(KeyError::NotASet));
}
