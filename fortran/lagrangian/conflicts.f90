!> Cuts from cliques: literals of which any two share a row that has room for only one of them.
!>
!> A heavy clique is sought among the literals that the point uses, and then filled up with others.
module lagrangian_conflicts
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_groups, only: cliques, find_cliques
  use lagrangian_rows, only: row_list, append, share_of
  use lagrangian_sorting, only: falling_order
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: find_clique_cuts

  integer, parameter :: most_literals = 600 !! Of the point, in the graph
  integer, parameter :: most_steps = 100 !! Of the search from one literal
  integer, parameter :: filling_budget = 5000000 !! For one cut, since it grows with the square
  real(real64), parameter :: nearly = 0.01_real64, least_weight = 1.05_real64

  !> The fractional literals, the heaviest first, and the best clique so far.
  type :: conflict_graph
    integer, allocatable :: literal(:)
    real(real64), allocatable :: share(:)
    logical, allocatable :: joined(:, :)
    integer, allocatable :: best(:)
    real(real64) :: best_weight
    integer :: steps
  end type conflict_graph

contains

  !> At most one from each literal, until the budget is spent or they are as large as the system.
  pure subroutine find_clique_cuts(system, point, budget, cuts)
    type(row_system), intent(inout) :: system !! Every variable is free; only its work changes
    real(real64), intent(in) :: point(:) !! The point to cut off
    integer(int64), intent(in) :: budget !! The work allowed
    type(row_list), intent(inout) :: cuts !! Receives the cuts
    type(cliques) :: known
    type(conflict_graph) :: graph
    integer, allocatable :: places(:)
    integer, allocatable :: seen(:) !! A hash of each clique
    integer(int64) :: deadline
    integer :: a

    deadline = system%work + budget
    call find_cliques(system, known)
    call build_graph(known, point, graph, system%work)
    allocate (seen(0))
    allocate (places, source=[(a, a=1, size(graph%literal))])
    do a = 1, size(places)
      if (system%work > deadline .or. cuts%start(cuts%last + 1) > size(system%row) + 1000) exit
      graph%best_weight = least_weight
      graph%steps = 0
      call grow(graph, [a], pack(places, graph%joined(:, a)))
      system%work = system%work + 200*graph%steps + size(places)
      if (graph%best_weight <= least_weight) cycle
      if (any(seen == sum(graph%best**2))) cycle
      seen = [seen, sum(graph%best**2)]
      call fill_up(system, known, graph%literal(graph%best), cuts)
    end do
  end subroutine find_clique_cuts

  pure subroutine build_graph(known, point, graph, work)
    type(cliques), intent(inout) :: known !! Left as they were
    real(real64), intent(in) :: point(:) !! The point to cut off
    type(conflict_graph), intent(out) :: graph !! Its literals that are in some clique
    integer(int64), intent(inout) :: work !! The clock
    logical, allocatable :: used(:)
    integer :: e, l, n

    n = size(point)
    allocate (used(-n:n), source=.false.)
    do e = 1, known%first(n + 1) - 1
      l = known%literal(e)
      used(l) = min(point(abs(l)), 1 - point(abs(l))) > nearly
    end do
    graph%literal = pack([(l, l=-n, n)], used)
    graph%literal = graph%literal(falling_order(share_of(graph%literal, point)))
    graph%literal = graph%literal(:min(size(graph%literal), most_literals))
    graph%share = share_of(graph%literal, point)
    allocate (graph%joined(size(graph%literal), size(graph%literal)))
    do l = 1, size(graph%literal)
      call find_conflicts(known, graph%literal(l), graph%literal, graph%joined(:, l), work)
    end do
  end subroutine build_graph

  !> Look for a clique that is heavier than the best, depth first.
  pure recursive subroutine grow(graph, clique, candidates)
    type(conflict_graph), intent(inout) :: graph !! Keeps the best
    integer, intent(in) :: clique(:) !! Places in the graph
    integer, intent(in) :: candidates(:) !! Those that are joined to all of them
    real(real64) :: weight
    integer :: k

    graph%steps = graph%steps + 1
    weight = sum(graph%share(clique))
    if (weight > graph%best_weight) then
      graph%best = clique
      graph%best_weight = weight
    end if
    do k = 1, size(candidates)
      associate (rest => candidates(k + 1:), new => candidates(k))
        if (graph%steps > most_steps) exit
        if (weight + sum(graph%share(candidates(k:))) <= graph%best_weight + nearly) exit
        call grow(graph, [clique, new], pack(rest, graph%joined(rest, new)))
      end associate
    end do
  end subroutine grow

  !> Add the cut of a clique, with the further literals that can join it.
  pure subroutine fill_up(system, known, clique, cuts)
    type(row_system), intent(inout) :: system !! Only its work changes
    type(cliques), intent(inout) :: known !! Left as they were
    integer, intent(in) :: clique(:) !! Literals
    type(row_list), intent(inout) :: cuts !! Receives the cut
    integer, allocatable :: literal(:)
    logical, allocatable :: joined(:)
    integer(int64) :: deadline
    integer :: l, done

    allocate (literal, source=[clique, (l, -l, l=1, system%variables)])
    allocate (joined(size(literal)))
    done = 0
    deadline = system%work + filling_budget
    do while (done < size(literal) .and. (done < size(clique) .or. system%work < deadline))
      done = done + 1
      associate (rest => joined(done + 1:size(literal)))
        call find_conflicts(known, literal(done), literal(done + 1:), rest, system%work)
        literal = [literal(:done), pack(literal(done + 1:), rest)]
      end associate
    end do
    call append(cuts, literal(:done), spread(1_int64, 1, done), 1_int64)
  end subroutine fill_up

  !> Which literals of other variables share a clique with one.
  pure subroutine find_conflicts(known, literal, others, joined, work)
    type(cliques), intent(inout) :: known !! Left as they were
    integer, intent(in) :: literal, others(:) !! The one, and the others
    logical, intent(out) :: joined(:) !! For each of those
    integer(int64), intent(inout) :: work !! The clock
    integer :: k, e

    associate (first => known%first, j => abs(literal))
      do e = first(j), first(j + 1) - 1
        if (known%literal(e) == literal) known%tally(known%row(e)) = 1
      end do
      do k = 1, size(others)
        do e = first(abs(others(k))), first(abs(others(k)) + 1) - 1
          if (known%tally(known%row(e)) > 0 .and. known%literal(e) == others(k)) exit
        end do
        joined(k) = e < first(abs(others(k)) + 1) .and. abs(others(k)) /= j
      end do
      known%tally(known%row(first(j):first(j + 1) - 1)) = 0
    end associate
    work = work + 12*size(others)
  end subroutine find_conflicts

end module lagrangian_conflicts
