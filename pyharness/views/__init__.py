"""Search trees and the report page."""
