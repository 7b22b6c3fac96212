!> SEP's table of iterations (Bezaut 1975, II.D.b), and its pendant rows in order of bound.
module sep_table
  use, intrinsic :: iso_c_binding, only: c_bool
  use, intrinsic :: iso_fortran_env, only: int64
  use pendant_heap, only: heap, heap_entry, pop, push
  use standard_form, only: whole
  implicit none (type, external)
  private
  public :: resize_table, is_full, make_pendant, take_least_pendant, compact_table
  public :: set_to_one, is_one

  integer, parameter, public :: word_bits = bit_size(0_int64), no_row = -1

  type, public :: table_row
    integer(int64) :: iteration = 0           !! ITER
    integer(int64) :: parent = 0              !! PREDES
    integer(whole) :: value = 0               !! VALZ, without the constant
    integer :: fixed = 0                      !! NBIND: variables 1 to this are fixed
    logical(c_bool) :: pendant = .false.      !! BOUPEN
    logical(c_bool) :: viable = .false.       !! VER: the constraints hold, or still can
    logical(c_bool) :: solution = .false.     !! SOL: they hold with the unfixed x' at 0
  end type table_row

  !> Row 0 is the root, which the program neither evaluates nor prints.
  type, public :: iteration_table
    integer :: capacity = 0                   !! N1
    integer :: length = 0                     !! I
    type(table_row), allocatable :: rows(:)
    integer(int64), allocatable :: ones(:, :) !! IND: a bit for each x' that is fixed at 1
    type(heap) :: pendants
    integer :: swept_length = 0               !! The rows that the last search for a parent saw,
    integer(whole) :: swept_cutoff = 0        !! and SOLL at that time
  end type iteration_table

contains

  !> Give the table room for a number of rows. If memory is short it stays as it was.
  pure subroutine resize_table(table, variables, capacity, resized)
    type(iteration_table), intent(inout) :: table  !! New, or in use
    integer, intent(in) :: variables               !! N
    integer, intent(in) :: capacity                !! N1, not below the rows in use
    logical, intent(out) :: resized                !! Whether the memory was to be had
    type(table_row), allocatable :: rows(:)
    integer(int64), allocatable :: ones(:, :)
    type(heap_entry), allocatable :: entries(:)
    integer :: status

    resized = .false.
    allocate (rows(0:capacity), stat=status)
    if (status /= 0) return
    allocate (ones((variables + word_bits - 1) / word_bits, 0:capacity), stat=status)
    if (status /= 0) return
    allocate (entries(capacity), stat=status)
    if (status /= 0) return
    resized = .true.
    ones(:, 0) = 0
    if (allocated(table%rows)) then
      rows(:table%length) = table%rows(:table%length)
      ones(:, :table%length) = table%ones(:, :table%length)
      entries(:table%pendants%length) = table%pendants%entries(:table%pendants%length)
    end if
    call move_alloc(rows, table%rows)
    call move_alloc(ones, table%ones)
    call move_alloc(entries, table%pendants%entries)
    table%capacity = capacity
  end subroutine resize_table

  !> The test at label 26 (card 117), made after each pair of rows.
  pure logical function is_full(table)
    type(iteration_table), intent(in) :: table  !! The table

    is_full = table%length + 1 >= table%capacity
  end function is_full

  pure subroutine make_pendant(table, row)
    type(iteration_table), intent(inout) :: table  !! The table
    integer, intent(in) :: row                     !! A row that may be separated later

    table%rows(row)%pendant = .true.
    ! With the row negated, the last of equal bounds comes off the heap first (cards 95, 98).
    call push(table%pendants, heap_entry(table%rows(row)%value, -row))
  end subroutine make_pendant

  !> Phase 2: the pendant row of least bound below the cutoff (cards 94-105).
  pure subroutine take_least_pendant(table, cutoff, row)
    type(iteration_table), intent(inout) :: table  !! The table
    integer(whole), intent(in) :: cutoff           !! SOLL
    integer, intent(out) :: row                    !! INDICE, no longer pendant; or no_row
    type(heap_entry) :: least

    table%swept_length = table%length
    table%swept_cutoff = cutoff
    row = no_row
    if (table%pendants%length == 0) return
    if (table%pendants%entries(1)%bound >= cutoff) return
    call pop(table%pendants, least)
    row = -least%rank
    table%rows(row)%pendant = .false.
  end subroutine take_least_pendant

  !> Phase 3: keep the pendant rows alone, in order (cards 123-145).
  pure subroutine compact_table(table, overflowed)
    type(iteration_table), intent(inout) :: table  !! A full table
    logical, intent(out) :: overflowed             !! Whether fewer than two rows were freed
    integer :: row, kept

    kept = 0
    table%pendants%length = 0
    do row = 1, table%length
      if (.not. table%rows(row)%pendant .or. was_swept(table, row)) cycle
      kept = kept + 1
      table%rows(kept) = table%rows(row)
      table%ones(:, kept) = table%ones(:, row)
      call make_pendant(table, kept)
    end do
    overflowed = kept + 1 >= table%length
    table%length = kept
    table%swept_length = 0
  end subroutine compact_table

  !> Whether card 102 has cleared BOUPEN. It does so only while a parent is sought, so a row that
  !> the last pair of rows has made useless outlives one more compaction.
  pure logical function was_swept(table, row)
    type(iteration_table), intent(in) :: table  !! The table
    integer, intent(in) :: row                  !! A row marked pendant

    was_swept = row <= table%swept_length .and. table%rows(row)%value >= table%swept_cutoff
  end function was_swept

  pure subroutine set_to_one(table, row, variable)
    type(iteration_table), intent(inout) :: table  !! The table
    integer, intent(in) :: row, variable           !! The element of IND

    associate (word => table%ones((variable - 1) / word_bits + 1, row))
      word = ibset(word, mod(variable - 1, word_bits))
    end associate
  end subroutine set_to_one

  pure logical function is_one(table, row, variable)
    type(iteration_table), intent(in) :: table  !! The table
    integer, intent(in) :: row, variable        !! The element of IND

    is_one = btest(table%ones((variable - 1) / word_bits + 1, row), mod(variable - 1, word_bits))
  end function is_one

end module sep_table
