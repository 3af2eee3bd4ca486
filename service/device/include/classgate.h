/* The certificate checker of classgate. docs/certificates.md says how to build and use it.
 *
 * No function allocates, recurses, keeps state or writes anywhere but to its scratch and its results, whatever bytes
 * it is given. The library needs memcpy, memset, memcmp and bcmp from its host, and nothing else. */

#ifndef CLASSGATE_H
#define CLASSGATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Borrowed bytes, with no closing zero. Names are in modified UTF-8, like "java/lang/Object". */
typedef struct {
    const uint8_t *start;
    size_t length;
} classgate_bytes;

/* The loader that defines the platform's own classes. Any other number is a loader of applications. */
#define CLASSGATE_PLATFORM_LOADER 0

/* A class or interface that the device has. */
typedef struct {
    classgate_bytes superclass; /* Empty for java/lang/Object. */
    uint32_t loader;            /* Classes share a run-time package if this and their packages are the same. */
    uint16_t access;
    bool is_sealed;   /* It has a PermittedSubclasses attribute. */
    bool is_exported; /* Other loaders may use its package. Always true on a device without modules. */
} classgate_class;

/* The device that is to load a class. Its answers are all that the checker trusts.
 *
 * A name that the checker asks about may be any bytes. A name in an answer must stay in place until the check ends.
 * A callback gives false if there is no such thing; one that is NULL always does. */
typedef struct {
    void *context;
    /* The class of this name, if the device can load it with all its supertypes. */
    bool (*find_class)(void *context, classgate_bytes name, classgate_class *found);
    /* Its direct superinterface at this position, counted from 0. */
    bool (*find_interface)(void *context, classgate_bytes name, uint16_t position, classgate_bytes *found);
    /* The access flags of a field or method that the class itself declares. Protected access and final methods are
     * checked by this, so a check without it is refused. */
    bool (*find_member)(void *context, classgate_bytes name, classgate_bytes member, classgate_bytes descriptor,
                        uint16_t *access);
    /* Whether the sealed class lists this subclass. */
    bool (*permits)(void *context, classgate_bytes name, classgate_bytes subclass);
    uint64_t steps;      /* The most work for the form of the class, for its supertypes, and for each method. */
    uint32_t loader;     /* The loader that is to define the class. */
    uint16_t release;    /* The Java release whose class versions the device runs. */
    bool enable_preview; /* Whether it runs that release's preview features. */
} classgate_device;

/* Anything but CLASSGATE_ACCEPTED means that the class must not be loaded. */
typedef enum {
    CLASSGATE_ACCEPTED = 0,
    CLASSGATE_BAD_FORM = 1,
    CLASSGATE_BAD_SUPERTYPE = 2,
    CLASSGATE_BAD_CODE = 3, /* Under this certificate. Also a class that the device lacks, and too many steps. */
    CLASSGATE_BAD_CERTIFICATE = 4,
    CLASSGATE_TOO_LITTLE_SCRATCH = 5,
    CLASSGATE_BAD_CALL = 6 /* The device or its find_member is NULL. */
} classgate_status;

/* Why a class was refused. */
typedef struct {
    int32_t method; /* Its position among the methods of the class, or -1. */
    int32_t offset; /* The offset in its code, or -1. */
    uint8_t status; /* A classgate_status. */
    uint8_t rule;   /* For classgate_rule_id; the numbers differ between versions of the library. */
} classgate_refusal;

/* Checks that a class is safe to load, and gives a classgate_status. `refusal` may be NULL.
 * Scratch beyond classgate_scratch_words, up to a word for each constant of the class, makes the check faster. */
uint8_t classgate_check(classgate_bytes class_file, classgate_bytes certificate, const classgate_device *device,
                        uint32_t *scratch, size_t scratch_words, classgate_refusal *refusal);

/* The words of scratch that a certificate asks for; 0 if it is malformed. */
uint32_t classgate_scratch_words(classgate_bytes certificate);

/* The id of the rule that was broken, such as "type.stack"; empty if the status has no rules. */
classgate_bytes classgate_rule_id(const classgate_refusal *refusal);

/* To find a class's certificate in a bundle:
 *   1. classgate_identify gives the name and the fingerprint of the class;
 *   2. read the first CLASSGATE_HEADER_BYTES, and ask classgate_directory_offset;
 *   3. read 8 bytes there: two big-endian 32-bit offsets, the start and the end of the class's bucket;
 *   4. read the bucket, and try each result of classgate_next_certificate until one is accepted. */
#define CLASSGATE_HEADER_BYTES 12

/* False if these are not the bytes of a class. Any amount of scratch will do, and more is faster. */
bool classgate_identify(classgate_bytes class_file, uint16_t release, uint32_t *scratch, size_t scratch_words,
                        classgate_bytes *name, uint32_t *fingerprint);

/* 0 if `header` is not that of a bundle in this library's format. */
uint32_t classgate_directory_offset(classgate_bytes header, classgate_bytes name);

/* Finds the next certificate with this fingerprint, and moves the start of `bucket` past it. */
bool classgate_next_certificate(classgate_bytes *bucket, uint32_t fingerprint, classgate_bytes *certificate);

#ifdef __cplusplus
}
#endif

#endif
