/* Checks class files as a device would: in static buffers, reading only each class's part of the bundle.
 *
 *   check RELEASE BUNDLE CLASS_TABLE CLASS_FILE...
 *
 * Prints a line for each class. Exits with 0 if all are accepted, 1 if one is refused, 2 if a file cannot be used. */

#define _POSIX_C_SOURCE 200809L

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "class_table.h"
#include "classgate.h"

enum { APPLICATION_LOADER = 1, STEPS = 500000000 };

#ifndef SCRATCH_BYTES
#define SCRATCH_BYTES (32 * 1024)
#endif
#define SCRATCH_WORDS (SCRATCH_BYTES / 4)

static uint32_t scratch[SCRATCH_WORDS];
static uint8_t bucket_buffer[64 * 1024];

/* printf may call malloc, so output goes straight to the system. */
static void print_bytes(int file, const void *start, size_t length) {
    if (write(file, start, length) < 0) _exit(2);
}

static void print(int file, const char *text) { print_bytes(file, text, strlen(text)); }

static void print_number(const char *before, uint32_t number) {
    char digits[10], *first = digits + sizeof digits;
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    print(STDOUT_FILENO, before);
    print_bytes(STDOUT_FILENO, first, (size_t)(digits + sizeof digits - first));
}

_Noreturn static void fail(const char *subject, const char *problem) {
    print(STDERR_FILENO, subject);
    print(STDERR_FILENO, problem);
    _exit(2);
}

/* A mapped file stands for the flash memory in which a device keeps its classes. */
static classgate_bytes map(const char *path) {
    struct stat status;
    int file = open(path, O_RDONLY);
    if (file < 0 || fstat(file, &status) < 0) fail(path, ": cannot be opened\n");
    size_t length = (size_t)status.st_size;
    const void *start = length ? mmap(NULL, length, PROT_READ, MAP_PRIVATE, file, 0) : "";
    if (start == MAP_FAILED) fail(path, ": cannot be read\n");
    close(file);
    return (classgate_bytes){start, length};
}

/* Stands for an HTTP request with a Range. What does not fit in the buffer is left off. */
static classgate_bytes fetch(int bundle, uint32_t start, uint32_t end, uint8_t *buffer, size_t capacity) {
    size_t wanted = end > start ? end - start : 0;
    ssize_t length = pread(bundle, buffer, wanted < capacity ? wanted : capacity, (off_t)start);
    return (classgate_bytes){buffer, length > 0 ? (size_t)length : 0};
}

static classgate_bytes fetch_bucket(int bundle, classgate_bytes name) {
    uint8_t buffer[CLASSGATE_HEADER_BYTES];
    uint32_t offset = classgate_directory_offset(fetch(bundle, 0, sizeof buffer, buffer, sizeof buffer), name);
    if (offset == 0) fail("the second argument", " is not a bundle of this version\n");
    classgate_bytes range = fetch(bundle, offset, offset + 8, buffer, sizeof buffer);
    uint32_t start = take_number(&range, 4), end = take_number(&range, 4);
    return fetch(bundle, start, end, bucket_buffer, sizeof bucket_buffer);
}

static void print_refusal(const classgate_refusal *refusal, classgate_bytes certificate) {
    if (refusal->status == CLASSGATE_TOO_LITTLE_SCRATCH) {
        print_number("too little scratch: needs words: ", classgate_scratch_words(certificate));
        return;
    }
    classgate_bytes rule = classgate_rule_id(refusal);
    print_bytes(STDOUT_FILENO, rule.start, rule.length);
    if (refusal->method >= 0) print_number(" in method ", (uint32_t)refusal->method);
    if (refusal->offset >= 0) print_number(" at offset ", (uint32_t)refusal->offset);
}

/* Prints the verdict on one class, and says whether it may be loaded. */
static bool check_class(classgate_bytes class_file, int bundle, const classgate_device *device) {
    classgate_bytes name, certificate;
    uint32_t fingerprint;
    if (!classgate_identify(class_file, device->release, scratch, SCRATCH_WORDS, &name, &fingerprint)) {
        print(STDOUT_FILENO, "refused: not a class file");
        return false;
    }
    classgate_bytes bucket = fetch_bucket(bundle, name);
    classgate_refusal refusal = {.status = CLASSGATE_ACCEPTED};
    while (classgate_next_certificate(&bucket, fingerprint, &certificate)) {
        if (classgate_check(class_file, certificate, device, scratch, SCRATCH_WORDS, &refusal) == CLASSGATE_ACCEPTED) {
            print(STDOUT_FILENO, "accepted");
            return true;
        }
    }
    print(STDOUT_FILENO, "refused: ");
    if (refusal.status == CLASSGATE_ACCEPTED) {
        print(STDOUT_FILENO, "certificate.missing");
    } else {
        print_refusal(&refusal, certificate);
    }
    return false;
}

int main(int count, char **arguments) {
    long release = count > 4 ? strtol(arguments[1], NULL, 10) : 0;
    if (release < 1 || release > UINT16_MAX) fail("usage: check", " RELEASE BUNDLE CLASS_TABLE CLASS_FILE...\n");
    int bundle = open(arguments[2], O_RDONLY);
    if (bundle < 0) fail(arguments[2], ": cannot be opened\n");
    classgate_bytes table = map(arguments[3]);
    classgate_device device = {.steps = STEPS, .loader = APPLICATION_LOADER, .release = (uint16_t)release};
    answer_from_table(&device, &table);

    bool are_all_accepted = true;
    for (int i = 4; i < count; i++) {
        classgate_bytes class_file = map(arguments[i]);
        print(STDOUT_FILENO, arguments[i]);
        print(STDOUT_FILENO, ": ");
        are_all_accepted &= check_class(class_file, bundle, &device);
        print(STDOUT_FILENO, "\n");
        if (class_file.length) munmap((void *)class_file.start, class_file.length);
    }
    return are_all_accepted ? 0 : 1;
}
